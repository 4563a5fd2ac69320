//! NUT's variable-length numbers and strings.

use crate::TimeBase;
use crate::error::Fault;

/// A time in one of the file's time bases.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timestamp {
    pub ticks: i64,
    pub time_base: TimeBase,
}

impl Timestamp {
    pub fn is_before(self, other: Self) -> bool {
        let order = (self.time_base).compare(self.ticks, other.time_base, other.ticks);
        order.is_lt()
    }

    pub fn ticks_in(self, time_base: TimeBase) -> i64 {
        self.time_base.convert(self.ticks, time_base)
    }

    pub fn time(self) -> std::time::Duration {
        self.time_base.duration(self.ticks)
    }
}

/// The fields that are still to be read.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let (array, rest) = self.0.split_first_chunk().ok_or(Fault::Cut)?;
        self.0 = rest;
        Ok(*array)
    }

    /// Type `v`: seven bits a byte, highest first; the top bit says that more follow.
    pub fn unsigned(&mut self) -> Result<u64, Fault> {
        let mut value = 0_u64;
        loop {
            let [byte] = self.array()?;
            Fault::require(value >> 57 == 0, "a number has more than 64 bits")?;
            value = value << 7 | u64::from(byte & 0x7F);
            if byte < 0x80 {
                return Ok(value);
            }
        }
    }

    /// Type `v`, which must be less than `limit`.
    pub fn below(&mut self, limit: usize, problem: &'static str) -> Result<usize, Fault> {
        let value = self.unsigned()?;
        Fault::require(value < limit as u64, problem)?;
        Ok(value as usize)
    }

    /// Type `s`: 0, 1, -1, 2, -2 and so on.
    pub fn signed(&mut self) -> Result<i64, Fault> {
        let value = self.unsigned()?;
        let half = (value / 2) as i64;
        Ok(match value % 2 {
            0 => -half,
            _ => half.saturating_add(1),
        })
    }

    /// Type `vb`.
    pub fn bytes(&mut self) -> Result<&'a [u8], Fault> {
        let size = usize::try_from(self.unsigned()?).map_err(|_| Fault::Cut)?;
        self.0.split_off(..size).ok_or(Fault::Cut)
    }

    /// Type `t`: the remainder chooses the time base.
    pub fn timestamp(&mut self, time_bases: &[TimeBase]) -> Result<Timestamp, Fault> {
        let (value, count) = (self.unsigned()?, time_bases.len() as u64);
        Ok(Timestamp {
            ticks: (value / count).try_into().unwrap_or(i64::MAX),
            time_base: time_bases[(value % count) as usize],
        })
    }
}

/// Appends fields, in the types that [`Fields`] reads.
pub(super) trait PutFields {
    fn put_unsigned(&mut self, value: u64);
    fn put_signed(&mut self, value: i64);
    fn put_bytes(&mut self, bytes: &[u8]);
    fn put_timestamp(&mut self, timestamp: Timestamp, time_bases: &[TimeBase]);
}

impl PutFields for Vec<u8> {
    fn put_unsigned(&mut self, value: u64) {
        for group in (1..=value.checked_ilog2().unwrap_or(0) / 7).rev() {
            self.push((value >> (7 * group)) as u8 | 0x80);
        }
        self.push(value as u8 & 0x7F);
    }

    fn put_signed(&mut self, value: i64) {
        self.put_unsigned(2 * value.unsigned_abs() - u64::from(value > 0));
    }

    fn put_bytes(&mut self, bytes: &[u8]) {
        self.put_unsigned(bytes.len() as u64);
        self.extend(bytes);
    }

    fn put_timestamp(&mut self, timestamp: Timestamp, time_bases: &[TimeBase]) {
        let id = time_base_id(timestamp.time_base, time_bases);
        self.put_unsigned(timestamp.ticks as u64 * time_bases.len() as u64 + id);
    }
}

/// The muxer lists every time base that it uses.
pub(super) fn time_base_id(time_base: TimeBase, time_bases: &[TimeBase]) -> u64 {
    let others = time_bases.iter().take_while(|&&other| other != time_base);
    others.count() as u64
}
