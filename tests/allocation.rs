//! Rendering does not allocate. This test is a program of its own, since it replaces the allocator.

use famiplay::{Album, Options, Renderer};

#[test]
fn rendering_muting_and_fading_do_not_allocate() {
    let album = Album::open("roms/demo.nsfe").unwrap();
    let mut options = Options::default();
    (options.stereo, options.pan) = (true, vec![("pulse1".into(), -0.5)]);
    for track in album.tracks() {
        let mut renderer = Renderer::new(&album, track, &options).unwrap();
        let (channel, mut buffer) = (renderer.channels()[1], [0_i16; 8192]);
        // Only this thread's allocations are counted, and a reallocation counts as one.
        let allocations = allocation_counter::measure(|| {
            while renderer.render(&mut buffer) > 0 {
                renderer.set_muted(channel, !renderer.is_muted(channel));
            }
        });
        assert_eq!(allocations.count_total, 0, "{track:?}");
    }
}
