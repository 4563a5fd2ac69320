#![cfg(unix)]

use super::archive_builder::{LZMA2, ZipMember, gzip, number, seven_zip, zip, zip_of};
use super::archive_builder::{seven_zip_claiming, seven_zip_with_header};
use super::{quest, run_within};
use crate::common::Sandbox;

#[track_caller]
fn assert_refused(archive: &[u8], cause: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("set", archive);
    run_within(200, &sandbox, "info set").exits(1, &["set", cause]);
}

#[test]
fn a_member_is_limited_whatever_size_it_claims() {
    let member = ZipMember::new("a.nsf", &quest());
    let long = ZipMember::new("a.nsf", &quest().repeat(10));
    assert_refused(&zip_of([ZipMember { size: 4_000_000_000, ..long }]), "16 MiB");
    assert_refused(&zip_of([ZipMember { size: 10, ..member }]), "damaged");
    // The parts of a gzip file are joined, so this is 4 GiB.
    assert_refused(&[gzip(&quest()), gzip(&vec![0; 1 << 20]).repeat(4096)].concat(), "16 MiB");
}

#[test]
fn the_members_are_limited_together() {
    // The outer archive's window takes 128 MiB, which spares the test from unpacking that much.
    let large = [gzip(&quest()), gzip(&vec![0; 1 << 20]).repeat(3)].concat();
    let inner = zip(&[("1", &large), ("2", &large)]);
    assert_refused(&seven_zip_claiming(&[("a", &inner[..]); 100], LZMA2, 100 << 20), "160 MiB");
    assert_refused(&seven_zip_claiming(&[("a.nsf", &quest())], LZMA2, 1 << 40), "512 MiB");
}

#[test]
fn a_huge_dictionary_counts_only_as_far_as_it_is_filled() {
    let members: &[(&str, &[u8])] = &[("a.nsf", &quest())];
    assert_refused(&seven_zip_claiming(members, LZMA2, 400 << 20), "160 MiB");
    let sandbox = Sandbox::new();
    sandbox.write("set", seven_zip(members));
    run_within(50, &sandbox, "info set").succeeds();
}

#[test]
fn the_number_of_members_is_limited() {
    let member = ZipMember::new("a", b"");
    assert_refused(&zip_of(std::iter::repeat_n(member, 100_001)), "too many members");
    let header = [&[1, 5], &number(3_000_000)[..], &vec![0; 3_000_000]].concat();
    assert_refused(&seven_zip_with_header(&[], &header, LZMA2), "too many members");
}

#[test]
fn archives_nest_four_deep() {
    let nested = |depth| (0..depth).fold(quest(), |inner, _| zip(&[("a", &inner)]));
    assert_refused(&nested(5), "nested too deeply");
    let sandbox = Sandbox::new();
    sandbox.write("set", nested(4));
    sandbox.run("info set").succeeds();
}
