//! Taking over the terminal, and giving it back whatever happens.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, panic, thread};

use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, Event};
use ratatui::crossterm::{cursor, execute, terminal};
use ratatui::style::Color;

use super::{Theme, kana};

/// Whether the terminal is ours. A panic on any thread must be able to give it back.
static TAKEN: AtomicBool = AtomicBool::new(false);

/// Large enough for a frame to go out in one write, and so without tearing.
const OUTPUT_BUFFER: usize = 1 << 16;

/// Never dropped: ratatui's clean-up panics if the terminal has hung up.
type Backend = ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>;

/// The terminal in raw mode on its alternate screen, until this is dropped.
pub(crate) struct Screen {
    canvas: Backend,
    input: Receiver<io::Result<Event>>,
    /// `None` if colour is not wanted.
    theme: Option<Theme>,
    asked_to_suspend: Arc<AtomicBool>,
    continued: Arc<AtomicBool>,
}

impl Screen {
    /// With no `theme`, the terminal is asked for its own.
    pub fn open(theme: Option<Theme>) -> io::Result<Self> {
        let has_colour = env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let (sender, input) = mpsc::channel();
        let output = BufWriter::with_capacity(OUTPUT_BUFFER, io::stdout());
        let screen = Self {
            canvas: ManuallyDrop::new(Terminal::new(CrosstermBackend::new(output))?),
            input,
            theme: has_colour.then(|| theme.unwrap_or_else(Theme::of_terminal)),
            asked_to_suspend: Arc::default(),
            continued: Arc::default(),
        };
        let report_panic = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            Self::give_back();
            report_panic(info);
        }));
        take()?;
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGCONT, SIGTSTP};
            signal_hook::flag::register(SIGTSTP, Arc::clone(&screen.asked_to_suspend))?;
            signal_hook::flag::register(SIGCONT, Arc::clone(&screen.continued))?;
        }
        // Reading from a terminal that has hung up never returns, so it needs a thread to itself.
        thread::spawn(move || while sender.send(event::read()).is_ok() {});
        Ok(screen)
    }

    /// Leaves the terminal as it was found.
    pub fn give_back() {
        if TAKEN.swap(false, Relaxed) {
            let _ = terminal::disable_raw_mode();
            let _ = execute!(
                io::stdout(),
                DisableMouseCapture,
                terminal::LeaveAlternateScreen,
                cursor::Show
            );
        }
    }

    pub(super) fn draw(&mut self, paint: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        if TAKEN.load(Relaxed) {
            self.canvas.draw(|frame| {
                paint(frame.buffer_mut());
                for cell in &mut frame.buffer_mut().content {
                    cell.fg = self.theme.map_or(Color::Reset, |theme| theme.adapt(cell.fg));
                    kana::restore_mark(cell);
                }
            })?;
        }
        Ok(())
    }

    /// Waits up to `timeout` for input, and returns all that there is.
    pub(super) fn input(&self, timeout: Duration) -> io::Result<Vec<Event>> {
        let first = self.input.recv_timeout(timeout).ok();
        first.into_iter().chain(self.input.try_iter()).collect()
    }

    pub(super) fn is_asked_to_suspend(&self) -> bool {
        self.asked_to_suspend.swap(false, Relaxed)
    }

    /// Returns to the shell until it brings the program back.
    pub(super) fn suspend(&self) -> io::Result<()> {
        #[cfg(unix)]
        {
            Self::give_back();
            signal_hook::low_level::raise(signal_hook::consts::SIGSTOP)?;
        }
        self.continued.store(true, Relaxed);
        Ok(())
    }

    /// Takes the terminal again if the program has been stopped, and says whether it had.
    pub(super) fn recover(&mut self) -> io::Result<bool> {
        let continued = self.continued.swap(false, Relaxed);
        if continued {
            Self::give_back();
            take()?;
            // Forgets the last frame, so that the next is drawn whole.
            self.canvas.swap_buffers();
        }
        Ok(continued)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        Self::give_back();
    }
}

fn take() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    TAKEN.store(true, Relaxed);
    let clear = terminal::Clear(terminal::ClearType::All);
    execute!(io::stdout(), terminal::EnterAlternateScreen, clear, EnableMouseCapture)
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::Command;

    use super::*;

    /// Runs itself again inside tmux, where the copy panics and never drops its screen.
    #[test]
    fn a_panic_on_any_thread_restores_the_terminal() {
        if env::var_os("PANIC_ON_SCREEN").is_some() {
            let _screen = ManuallyDrop::new(Screen::open(Some(Theme::Dark)).unwrap());
            assert!(thread::spawn(|| panic!("on purpose")).join().is_err());
            return;
        }
        let folder = tempfile::tempdir().unwrap();
        let tmux = |arguments: &[&str]| {
            let mut command = Command::new("tmux");
            command.args(["-f", "/dev/null", "-S"]).arg(folder.path().join("socket"));
            String::from_utf8(command.args(arguments).output().unwrap().stdout).unwrap()
        };
        let script = r#"PANIC_ON_SCREEN=1 "$0" --nocapture a_panic_on_any; stty -a; sleep 60"#;
        let program = env::current_exe().unwrap();
        tmux(&["new", "-d", "-y", "200", "sh", "-c", script, program.to_str().unwrap()]);
        let screen = (0..1500).find_map(|_| {
            thread::sleep(Duration::from_millis(20));
            Some(tmux(&["capture-pane", "-p"])).filter(|screen| screen.contains("icanon"))
        });
        tmux(&["kill-server"]);
        // The first was written before the alternate screen, which would hide it.
        let screen = screen.unwrap();
        for text in ["running 1 test", "on purpose", " icanon"] {
            assert!(screen.contains(text), "{screen}");
        }
    }
}
