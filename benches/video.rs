//! Compares the program's H.264 and VP9 videos with those of other encoder presets, on both views.
//!
//!     cargo bench --bench video -- [mp4|webm [MUSIC TRACK]]
//!
//! It needs ffmpeg. The presets take turns, and each one's least time counts. Times are on the clock
//! and include the drawing, and the SSIM is against the uncompressed frames.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use tempfile::TempDir;

const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/roms/demo.nsfe");
const CLIP: &str = "--length 4 --fade 0 --video 1920x1080 --quiet --force";
const COLOURS: &str = "-pix_fmt yuv420p -color_range tv -colorspace smpte170m";
const H264: &str = "-c:a aac -b:a 192k -c:v libx264 -crf 18";
const VP9: &str = "-c:a libopus -b:a 128k -c:v libvpx-vp9 -crf 28 -b:v 0 -row-mt 1";
/// Each extension's encoder, and the presets to compare with. The first is the reference.
const RIVALS: [(&str, &str, [&str; 2]); 2] = [
    ("mp4", H264, ["-preset medium", "-preset fast"]),
    ("webm", VP9, ["-cpu-used 4", "-deadline realtime -cpu-used 7"]),
];
const ROUNDS: usize = 3;

struct Clip {
    folder: TempDir,
    music: PathBuf,
    track: String,
}

impl Clip {
    /// Runs a shell command in which `famiplay` renders the clip, and returns its seconds and its stderr.
    fn run(&self, line: &str) -> (f64, String) {
        let famiplay = format!(r#""$PROGRAM" render "$MUSIC" -t "$TRACK" {CLIP} "$@""#);
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("famiplay() {{ {famiplay}; }}; {line}")]);
        shell.env("PROGRAM", env!("CARGO_BIN_EXE_famiplay")).current_dir(&self.folder);
        shell.env("MUSIC", &self.music).env("TRACK", &self.track);
        let began = Instant::now();
        let output = shell.output().unwrap();
        let messages = String::from_utf8_lossy(&output.stderr).into_owned();
        assert!(output.status.success(), "{line}: {messages}");
        (began.elapsed().as_secs_f64(), messages)
    }

    fn compare(&self, view: &str, (extension, encoder, [first, second]): (&str, &str, [&str; 2])) {
        let frames = format!("famiplay --view {view} --format nut -o -");
        let names = [0, 1, 2].map(|index| format!("{index}.{extension}"));
        let lines = [
            format!("{frames} | ffmpeg -y -i - {encoder} {first} {COLOURS} {}", names[0]),
            format!("{frames} | ffmpeg -y -i - {encoder} {second} {COLOURS} {}", names[1]),
            format!("famiplay --view {view} -o {}", names[2]),
        ];
        let rounds = [(); ROUNDS].map(|()| lines.each_ref().map(|line| self.run(line).0));
        let seconds = |index: usize| rounds.iter().map(|it| it[index]).fold(f64::MAX, f64::min);
        let bytes = |name| fs::metadata(self.folder.path().join(name)).unwrap().len() as f64;
        for (index, (preset, name)) in [first, second, "famiplay's"].iter().zip(&names).enumerate()
        {
            // Frames are paired by number, since the two files round their times differently.
            let filter = "'[0:v]settb=1,setpts=N[a];[1:v]settb=1,setpts=N[b];[a][b]ssim'";
            let line = format!("{frames} | ffmpeg -i {name} -i - -lavfi {filter} -an -f null -");
            let (_, report) = self.run(&line);
            let ssim = &report.split_once("All:").unwrap().1[..6];
            let (time, size) = (seconds(index) / seconds(0), bytes(name) / bytes(&names[0]));
            println!("{view:7} {extension:5} {preset:30} {time:6.2} {size:7.2}  {ssim}");
        }
    }
}

fn main() {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let extension = arguments.next().unwrap_or("mp4".into());
    let rival = RIVALS.into_iter().find(|it| it.0 == extension).expect("the file is mp4 or webm");
    let music = fs::canonicalize(arguments.next().unwrap_or(DEMO.into())).unwrap();
    let track = arguments.next().unwrap_or("4".into());
    let clip = Clip { folder: tempfile::tempdir().unwrap(), music, track };
    println!("view    file  preset                           time   bytes  SSIM");
    for view in ["scopes", "roll"] {
        clip.compare(view, rival);
    }
}
