//! ADTS, the header before each packet that makes AAC playable without a container.

const HEADER_SIZE: usize = 7;
const MAX_FRAME_SIZE: usize = (1 << 13) - 1;

/// The fields that are the same in every header of a stream.
#[derive(Clone, Copy)]
pub(super) struct Adts {
    object_type: u64,
    rate_index: u64,
    channel_layout: u64,
}

impl Adts {
    /// Reads an `AudioSpecificConfig` (ISO 14496-3). `None` if ADTS cannot say what it does.
    pub fn of(config: &[u8]) -> Option<Self> {
        const SBR: u64 = 5;
        const PARAMETRIC_STEREO: u64 = 29;

        let mut bits = config.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
        let mut take = |count| {
            (0..count).try_fold(0, |value: u64, _| Some(value << 1 | u64::from(bits.next()?)))
        };
        let (mut object_type, rate_index, channel_layout) = (take(5)?, take(4)?, take(4)?);
        // HE-AAC gives its output rate, then the type of its core. Decoders find the rest in the packets.
        if matches!(object_type, SBR | PARAMETRIC_STEREO) {
            take(4).filter(|&index| index <= 12)?;
            object_type = take(5)?;
        }
        let has_short_frames = take(1)? == 1;
        let fits = matches!((object_type, rate_index, channel_layout), (1..=4, ..=12, 1..=7));
        (fits && !has_short_frames).then_some(Self { object_type, rate_index, channel_layout })
    }

    /// Whether a packet has its header already, as in NSV.
    pub fn leads(packet: &[u8]) -> bool {
        matches!(packet, [0xFF, second, ..] if second & 0xF6 == 0xF0)
    }

    /// `None` if the packet is too long.
    pub fn header(self, packet: &[u8]) -> Option<[u8; HEADER_SIZE]> {
        const SYNC_WITHOUT_CHECKSUM: u64 = 0xFFF1;
        const VARIABLE_BITRATE: u64 = 0x7FF;

        let size = HEADER_SIZE + packet.len();
        let fields = SYNC_WITHOUT_CHECKSUM << 40
            | (self.object_type - 1) << 38
            | self.rate_index << 34
            | self.channel_layout << 30
            | (size as u64) << 13
            | VARIABLE_BITRATE << 2;
        let [_, header @ ..] = fields.to_be_bytes();
        (size <= MAX_FRAME_SIZE).then_some(header)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn he_aac_is_described_by_its_core() {
        // SBR at 48 kHz over LC at 24 kHz, in stereo; and that core alone.
        let header = |config| Adts::of(config).unwrap().header(&[0; 9]);
        assert_eq!(header(&[0x2B, 0x11, 0x88, 0x00]), header(&[0x13, 0x10]));
        assert_eq!(header(&[0x13, 0x10]), Some([0xFF, 0xF1, 0x58, 0x80, 0x02, 0x1F, 0xFC]));
    }
}
