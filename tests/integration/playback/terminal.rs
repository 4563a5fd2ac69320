//! A shell in tmux, to type at and to read.

use std::fs;

use super::studio::{Studio, eventually};
use crate::common::Outcome;

pub struct Terminal<'a>(&'a Studio);

impl<'a> Terminal<'a> {
    /// Types `command` at a shell, 80 by 24, that has the program on its path.
    pub fn run(studio: &'a Studio, command: &str) -> Self {
        let terminal = Self(studio);
        let folder = env!("CARGO_BIN_EXE_famiplay").strip_suffix("/famiplay").unwrap();
        studio.files.write("tmux.conf", "set -g status off\nset -s escape-time 0\n");
        let shell = format!("PATH='{folder}':$PATH PS1='ready> ' exec sh -i");
        terminal.tmux(&["-f", "tmux.conf", "new-session", "-d", "-x", "80", "-y", "24", &shell]);
        terminal.shows("ready>");
        terminal.enter(command);
        terminal
    }

    pub fn tmux(&self, arguments: &[&str]) -> String {
        let outcome = Outcome::of(self.0.tool("tmux").args(["-u", "-S", "tmux"]).args(arguments));
        outcome.succeeds().text().to_owned()
    }

    /// Presses keys, named as tmux names them and separated by spaces.
    pub fn press(&self, keys: &str) {
        self.tmux(&[vec!["send-keys", "--"], keys.split(' ').collect()].concat());
    }

    pub fn enter(&self, command: &str) {
        self.tmux(&["send-keys", command, "Enter"]);
    }

    /// Changes the size, and waits until the program clears the screen to draw it anew.
    #[track_caller]
    pub fn resize(&self, width: u16, height: u16) {
        let output = self.0.files.write(format!("output at {width}x{height}"), "");
        self.tmux(&["pipe-pane", &format!("cat >'{}'", output.display())]);
        self.tmux(&["resize-window", "-x", &width.to_string(), "-y", &height.to_string()]);
        eventually(|| match String::from_utf8_lossy(&fs::read(&output).unwrap()) {
            written if written.contains("\x1B[2J") => Ok(()),
            _ => Err(format!("nothing was drawn at {width}x{height}")),
        });
    }

    /// Waits for a screen that satisfies `check`, and returns it.
    #[track_caller]
    pub fn until(&self, check: impl Fn(&str) -> bool) -> String {
        eventually(|| match self.tmux(&["capture-pane", "-p"]) {
            screen if check(&screen) => Ok(screen),
            screen => Err(format!("the screen stayed at\n{screen}")),
        })
    }

    #[track_caller]
    pub fn shows(&self, text: &str) -> String {
        self.until(|screen| screen.contains(text))
    }

    /// Waits for a row that has all of `parts`, and returns it.
    #[track_caller]
    pub fn shows_row(&self, parts: &[&str]) -> String {
        let has_all = |row: &&str| parts.iter().all(|part| row.contains(part));
        let screen = self.until(|screen| screen.lines().any(|row| has_all(&row)));
        screen.lines().find(has_all).unwrap().to_owned()
    }

    /// The id of the shell's child.
    pub fn program(&self) -> u32 {
        let shell = self.tmux(&["display-message", "-p", "#{pane_pid}"]);
        let children = fs::read_to_string(format!("/proc/{0}/task/{0}/children", shell.trim()));
        children.unwrap().trim().parse().unwrap()
    }

    /// Waits for the shell, and checks that it has the normal screen, a cursor and line editing.
    #[track_caller]
    pub fn assert_restored(&self) {
        self.until(|screen| screen.trim_end().ends_with("ready>"));
        assert_eq!(
            self.tmux(&["display-message", "-p", "#{alternate_on} #{cursor_flag}"]),
            "0 1\n"
        );
        self.enter("echo status $?; stty -a");
        let screen = self.shows("icanon");
        assert!(screen.contains("isig icanon iexten echo "), "{screen}");
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        Outcome::of(self.0.tool("tmux").args(["-S", "tmux", "kill-server"]));
    }
}
