//! Writes the JavaScript glue and the types for a WebAssembly module.
//!
//! This is the one call of the `wasm-bindgen` command that is needed. The command itself brings a
//! test runner with an HTTP server and client, which would all have to be built.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder, name] = arguments.as_slice() else {
        return Err("usage: famiplay-bindgen MODULE.wasm FOLDER NAME".into());
    };
    Ok(wasm_bindgen_cli_support::Bindgen::new()
        .input_path(module)
        .out_name(&name.to_string_lossy())
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)?)
}
