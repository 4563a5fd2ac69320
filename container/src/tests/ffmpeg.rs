//! NUT files that ffmpeg writes, against what ffprobe reads in them.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use super::*;

const SOUND: &str = "-f lavfi -i sine=d=4:r=44100";
const PICTURE: &str = "-f lavfi -i testsrc2=d=4:s=160x120:r=30000/1001";
const B_FRAMES: &str = "-c:v mpeg4 -bf 2 -g 25";

fn run(program: &str, arguments: &str, folder: &Path) -> String {
    let mut command = Command::new(program);
    command.args(["-v", "error"]).args(arguments.split_whitespace());
    let output = command.current_dir(folder).output().expect(program);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Has ffmpeg write `it.nut`, and holds our packets against ffprobe's.
#[track_caller]
fn assert_same_packets(folder: &TempDir, arguments: &str) -> Contents {
    run("ffmpeg", &format!("{arguments} -y it.nut"), folder.path());
    let entries = "-show_entries packet=stream_index,pts,size,flags,data_hash";
    let arguments = format!("{entries} -show_data_hash CRC32 -of json it.nut");
    let theirs: serde_json::Value = run("ffprobe", &arguments, folder.path()).parse().unwrap();
    let theirs = theirs["packets"].as_array().unwrap();

    let ours = Contents::from_nut(&std::fs::read(folder.path().join("it.nut")).unwrap());
    assert_eq!(ours.warnings, [""; 0]);
    assert_eq!(ours.packets.len(), theirs.len());
    assert!(theirs.len() > 50);
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    for (ours, theirs) in ours.packets.iter().zip(theirs) {
        assert_eq!(theirs["stream_index"], ours.stream);
        assert_eq!(theirs["pts"], ours.pts);
        assert_eq!(theirs["size"], ours.data.len().to_string());
        assert_eq!(theirs["flags"].as_str().unwrap().starts_with('K'), ours.key);
        assert_eq!(theirs["data_hash"], format!("CRC32:{:08x}", crc.checksum(&ours.data)));
    }
    ours
}

#[test]
fn pcm_and_mp3_packets_equal_ffprobes() {
    let folder = TempDir::new().unwrap();
    for codec in ["pcm_s16le", "pcm_s24be", "pcm_u8", "pcm_f32le", "mp3"] {
        let read = assert_same_packets(&folder, &format!("{SOUND} -ac 2 -c:a {codec}"));
        let stream = &read.header.streams[0];
        assert_eq!(stream.codec.to_string(), codec);
        assert_eq!(stream.media, Stream::audio(S16, 44100, 2).media);
    }
}

#[test]
fn packets_of_video_with_b_frames_equal_ffprobes() {
    let folder = TempDir::new().unwrap();
    for codec in [B_FRAMES, "-c:v libx264 -preset veryfast -bf 3 -g 40"] {
        let read = assert_same_packets(&folder, &format!("{PICTURE} {codec}"));
        assert!(!read.packets.is_sorted_by_key(|packet| packet.pts));
    }
}

#[test]
fn packets_of_version_4_equal_ffprobes() {
    let folder = TempDir::new().unwrap();
    for syncpoints in ["timestamped", "none -write_index 0"] {
        // LAME's delay becomes side data.
        let options = format!("-c:a mp3 -strict experimental -syncpoints {syncpoints}");
        assert_same_packets(&folder, &format!("{SOUND} {PICTURE} {B_FRAMES} {options}"));
    }
}

#[test]
fn several_streams_keep_their_packets_tags_and_chapters() {
    let folder = TempDir::new().unwrap();
    let chapters = ";FFMETADATA1\ntitle=Album\nartist=Band\n\
                    [CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=1500\ntitle=One\n\
                    [CHAPTER]\nTIMEBASE=1/1000\nSTART=1500\nEND=4000\ntitle=Two\n";
    std::fs::write(folder.path().join("tags.txt"), chapters).unwrap();
    std::fs::write(folder.path().join("a.srt"), "1\n00:00:01,000 --> 00:00:02,000\nHi\n").unwrap();
    let arguments = format!(
        "{PICTURE} {SOUND} -i tags.txt -i a.srt -map 0 -map 1 -map 1 -map 3 -map_metadata 2 \
         {B_FRAMES} -c:a:0 pcm_s16le -c:a:1 mp3 -c:s text -metadata:s:2 title=Lossy"
    );
    let header = assert_same_packets(&folder, &arguments).header;
    assert!(header.tags.starts_with(&tags(&[("title", "Album"), ("artist", "Band")])));
    assert!(header.streams[2].tags.contains(&("title".into(), "Lossy".into())));
    let second = Chapter {
        start: Duration::from_millis(1500),
        end: Duration::from_secs(4),
        tags: tags(&[("title", "Two")]),
    };
    assert_eq!(header.chapters[1..], [second]);
}

#[test]
fn video_starts_at_the_key_frame_before_the_time_with_or_without_the_index() {
    let folder = TempDir::new().unwrap();
    for index in [0, 1] {
        let arguments = format!("{PICTURE} {SOUND} {B_FRAMES} -c:a mp3 -write_index {index}");
        let whole = assert_same_packets(&folder, &arguments);
        for millis in [1, 900, 1700, 2500, 3900] {
            let time = Duration::from_millis(millis);
            let mut reader = Reader::open(&folder.path().join("it.nut")).unwrap();
            reader.start_at(time).unwrap();
            let read: Vec<Packet> = std::iter::from_fn(|| reader.read_packet().unwrap()).collect();
            for (id, stream) in whole.header.streams.iter().enumerate() {
                let all: Vec<_> = whole.packets.iter().filter(|it| it.stream == id).collect();
                let is_due = |it: &&Packet| it.key && stream.time_base.duration(it.pts) <= time;
                let expected = &all[all.iter().rposition(is_due).unwrap_or(0)..];
                assert!(read.iter().filter(|it| it.stream == id).eq(expected.iter().copied()));
            }
        }
    }
}
