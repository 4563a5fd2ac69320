//! `famiplay man`: one page that covers every command.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Command, CommandFactory};
use clap_mangen::Man;

use super::{Cli, report};

pub(super) fn run() -> ExitCode {
    report::status(write_page(&mut io::stdout().lock()))
}

fn write_page(out: &mut impl Write) -> io::Result<()> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let page = Man::new(program.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    writeln!(out, ".SH SYNOPSIS")?;
    let usage = program.render_usage().to_string().replace("Usage:", "      ");
    write_verbatim(out, &usage)?;
    writeln!(out, ".SH DESCRIPTION")?;
    writeln!(out, "Without a command, famiplay plays its inputs.")?;
    write_examples(out, &program)?;
    program.get_subcommands().try_for_each(|command| write_command(out, command))
}

fn write_command(out: &mut impl Write, command: &Command) -> io::Result<()> {
    writeln!(out, ".SH \"FAMIPLAY {}\"", command.get_name().to_uppercase())?;
    let page = Man::new(command.clone());
    let mut sections = Vec::new();
    page.render_description_section(&mut sections)?;
    page.render_synopsis_section(&mut sections)?;
    page.render_options_section(&mut sections)?;
    for line in String::from_utf8_lossy(&sections).lines() {
        match line.strip_prefix(".SH ") {
            Some("DESCRIPTION") => {}
            Some(heading) => writeln!(out, ".SS {heading}")?,
            None => writeln!(out, "{line}")?,
        }
    }
    write_examples(out, command)
}

fn write_examples(out: &mut impl Write, command: &Command) -> io::Result<()> {
    let examples = command.get_after_long_help().or(command.get_after_help());
    examples.map_or(Ok(()), |text| write_verbatim(out, &text.to_string()))
}

fn write_verbatim(out: &mut impl Write, text: &str) -> io::Result<()> {
    writeln!(out, ".PP\n.nf")?;
    for line in text.lines() {
        writeln!(out, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))?;
    }
    writeln!(out, ".fi")
}
