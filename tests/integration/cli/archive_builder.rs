//! Writes archives field by field, so that tests can make them lie.

use std::io::Write;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};
use rawzip::crc32;

pub fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[derive(Clone)]
pub struct ZipMember {
    pub name: Vec<u8>,
    pub flags: u16,
    pub method: u16,
    pub checksum: u32,
    pub size: u32,
    pub packed: Vec<u8>,
    pub extra: Vec<u8>,
}

impl ZipMember {
    pub fn new(name: impl AsRef<[u8]>, content: &[u8]) -> Self {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(content).unwrap();
        let (checksum, size) = (crc32(content), content.len() as u32);
        let (name, packed) = (name.as_ref().to_vec(), encoder.finish().unwrap());
        Self { name, flags: 0, method: 8, checksum, size, packed, extra: Vec::new() }
    }
}

pub fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    zip_of(members.iter().map(|(name, content)| ZipMember::new(name, content)))
}

pub fn zip_of(members: impl IntoIterator<Item = ZipMember>) -> Vec<u8> {
    let (mut file, mut directory, mut count) = (Vec::new(), Vec::new(), 0_u16);
    for ZipMember { name, flags, method, checksum, size, packed, extra } in members {
        let sizes = (name.len() | extra.len() << 16) as u32;
        let name = [name, extra].concat();
        let shorts = [20, flags, method, 0, 0x21].map(u16::to_le_bytes).concat();
        let longs = [checksum, packed.len() as u32, size, sizes].map(u32::to_le_bytes);
        let fields = [shorts, longs.concat()].concat();
        let offset = (file.len() as u32).to_le_bytes();
        directory.extend([b"PK\x01\x02\x14\0", &fields[..], &[0; 10], &offset, &name].concat());
        file.extend([b"PK\x03\x04", &fields[..], &name, &packed].concat());
        count = count.wrapping_add(1);
    }
    let counts = [0, 0, count, count].map(u16::to_le_bytes).concat();
    let place = [directory.len() as u32, file.len() as u32].map(u32::to_le_bytes).concat();
    [&file[..], &directory, b"PK\x05\x06", &counts, &place, &[0; 2]].concat()
}

/// The coder LZMA2, with a dictionary of 3 GiB.
pub const LZMA2: &[u8] = &[0x21, 0x21, 1, 39];
pub const AES: &[u8] = &[0x04, 0x06, 0xF1, 0x07, 0x01];

/// A solid 7z with an encoded header, as 7-Zip writes by default.
pub fn seven_zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    seven_zip_claiming(members, LZMA2, 0)
}

/// The last member claims `extra` bytes more than it has.
pub fn seven_zip_claiming(members: &[(&str, &[u8])], coder: &[u8], extra: u64) -> Vec<u8> {
    let content: Vec<u8> = members.iter().flat_map(|member| member.1).copied().collect();
    let packed = lzma2(&content);
    let mut header =
        [&[1, 4], &block(0, &packed, coder, content.len() as u64 + extra)[..]].concat();
    let count = number(members.len() as u64);
    header.extend([&[8, 0x0D], &count[..], &[9]].concat());
    header.extend(members[..members.len() - 1].iter().flat_map(|it| number(it.1.len() as u64)));
    header.extend([0x0A, 1]);
    header.extend(members.iter().flat_map(|member| crc32(member.1).to_le_bytes()));
    let names = members.iter().flat_map(|member| member.0.encode_utf16().chain([0]));
    let names: Vec<u8> = names.flat_map(u16::to_le_bytes).collect();
    let names_size = number(names.len() as u64 + 1);
    header.extend([&[0, 0, 5], &count[..], &[0x11], &names_size, &[0], &names, &[0, 0]].concat());
    seven_zip_with_header(&packed, &header, LZMA2)
}

pub fn seven_zip_with_header(packed: &[u8], header: &[u8], coder: &[u8]) -> Vec<u8> {
    let packed_header = lzma2(header);
    let streams = block(packed.len() as u64, &packed_header, coder, header.len() as u64);
    let outer = [&[0x17], &streams[..], &[0]].concat();
    let place =
        [packed.len() + packed_header.len(), outer.len()].map(|it| (it as u64).to_le_bytes());
    let place = [&place.concat()[..], &crc32(&outer).to_le_bytes()].concat();
    let start = [b"7z\xBC\xAF\x27\x1C\0\x04", &crc32(&place).to_le_bytes()[..], &place].concat();
    [&start[..], packed, &packed_header, &outer].concat()
}

/// Describes one packed stream and the block that is made from it.
fn block(offset: u64, packed: &[u8], coder: &[u8], size: u64) -> Vec<u8> {
    let stream = [&[6], &number(offset)[..], &[1, 9], &number(packed.len() as u64), &[0]].concat();
    [&stream[..], &[7, 0x0B, 1, 0, 1], coder, &[0x0C], &number(size), &[0]].concat()
}

pub fn number(value: u64) -> Vec<u8> {
    [&[0xFF], &value.to_le_bytes()[..]].concat()
}

/// LZMA2 of uncompressed chunks.
fn lzma2(content: &[u8]) -> Vec<u8> {
    let chunk =
        |bytes: &[u8]| [&[1], &((bytes.len() - 1) as u16).to_be_bytes()[..], bytes].concat();
    content.chunks(1 << 16).flat_map(chunk).chain([0]).collect()
}

pub fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for &(name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        builder.append_data(&mut header, name, content).unwrap();
    }
    builder.into_inner().unwrap()
}
