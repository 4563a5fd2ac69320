//! Files that earlier releases wrote.

use serde_json::Value;

use crate::common::{Outcome, famiplay, suites};

#[test]
#[ignore = "needs FAMIPLAY_SUITES"]
fn every_released_file_is_described_as_its_release_described_it() {
    let mut checked = 0;
    for release in suites().join("released").read_dir().unwrap() {
        let folder = release.unwrap().path();
        for line in std::fs::read_to_string(folder.join("info.jsonl")).unwrap().lines() {
            let then: Value = line.parse().unwrap();
            let mut info = famiplay();
            info.current_dir(&folder).args(["info", "--json", then["path"].as_str().unwrap()]);
            assert_kept(&then, &Outcome::of(&mut info).succeeds().json()[0]);
            checked += 1;
        }
    }
    assert!(checked > 0);
}

/// An object may have gained fields, and nothing else may differ.
#[track_caller]
fn assert_kept(then: &Value, now: &Value) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (key, value) in then {
                assert_kept(value, now.get(key).unwrap_or_else(|| panic!("{key} is gone")));
            }
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            then.iter().zip(now).for_each(|(then, now)| assert_kept(then, now));
        }
        _ => assert_eq!(then, now),
    }
}
