//! The library's public interface in types that can cross to JavaScript. Times are in seconds.

mod album;
mod notes;
mod renderer;
mod scope;
mod settings;
mod timing;
mod wav;
