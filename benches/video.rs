//! Compares the program's H.264 and VP9 videos with those of other encoder presets, on both views.
//!
//!     cargo bench --bench video
//!
//! It needs ffmpeg. Times are on the clock and include the drawing, and the SSIM is against the
//! uncompressed frames.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/roms/demo.nsfe");
const CLIP: &str = "-t 4 --length 4 --fade 0 --video 1920x1080 --quiet --force";
const COLOURS: &str = "-pix_fmt yuv420p -color_range tv -colorspace smpte170m";
const H264: &str = "-c:a aac -c:v libx264 -crf 18";
const VP9: &str = "-c:a libopus -c:v libvpx-vp9 -crf 28 -b:v 0 -row-mt 1";
/// Each extension's encoder, and the presets to compare with. The first is the reference.
const RIVALS: [(&str, &str, [&str; 2]); 2] = [
    ("mp4", H264, ["-preset medium", "-preset fast"]),
    ("webm", VP9, ["-cpu-used 4", "-deadline realtime -cpu-used 7"]),
];

/// Runs a shell command in which `famiplay` renders the demo, and returns its seconds and its stderr.
fn run(folder: &Path, line: &str) -> (f64, String) {
    let script = format!("famiplay() {{ \"$PROGRAM\" render \"$DEMO\" {CLIP} \"$@\"; }}; {line}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(folder);
    shell.env("PROGRAM", env!("CARGO_BIN_EXE_famiplay")).env("DEMO", DEMO);
    let began = Instant::now();
    let output = shell.output().unwrap();
    let messages = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{line}: {messages}");
    (began.elapsed().as_secs_f64(), messages)
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    println!("view    file  preset                           time   bytes  SSIM");
    for view in ["scopes", "roll"] {
        let frames = format!("famiplay --view {view} --format nut -o -");
        for (extension, encoder, presets) in RIVALS {
            let name = format!("out.{extension}");
            let with = |preset| {
                (preset, format!("{frames} | ffmpeg -y -i - {encoder} {preset} {COLOURS} {name}"))
            };
            let own = ("famiplay's", format!("famiplay --view {view} -o {name}"));
            let mut reference = None;
            for (preset, line) in presets.map(with).into_iter().chain([own]) {
                let (seconds, _) = run(folder, &line);
                let bytes = fs::metadata(folder.join(&name)).unwrap().len() as f64;
                // Frames are paired by number, since the two files round their times differently.
                let filter = "'[0:v]settb=1,setpts=N[a];[1:v]settb=1,setpts=N[b];[a][b]ssim'";
                let line =
                    format!("{frames} | ffmpeg -i {name} -i - -lavfi {filter} -an -f null -");
                let (_, report) = run(folder, &line);
                let ssim = &report.split_once("All:").unwrap().1[..6];
                let (first_seconds, first_bytes) = *reference.get_or_insert((seconds, bytes));
                let (time, size) = (seconds / first_seconds, bytes / first_bytes);
                println!("{view:7} {extension:5} {preset:30} {time:6.2} {size:7.2}  {ssim}");
            }
        }
    }
}
