//! Rendering does not allocate. This has a process of its own, since the counts are global.

use std::alloc::System;

use famiplay::{Album, Options, Renderer};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[test]
fn rendering_muting_and_fading_do_not_allocate() {
    // The harness allocates just after it starts this thread, and on one core it has yet to do so.
    std::thread::sleep(std::time::Duration::from_millis(500));
    let album = Album::open("roms/demo.nsfe").unwrap();
    let mut options = Options::default();
    (options.stereo, options.pan) = (true, vec![("pulse1".into(), -0.5)]);
    for track in album.tracks() {
        let mut renderer = Renderer::new(&album, track, &options).unwrap();
        let (channel, mut buffer) = (renderer.channels()[1], [0_i16; 8192]);
        let region = Region::new(ALLOCATOR);
        while renderer.render(&mut buffer) > 0 {
            renderer.set_muted(channel, !renderer.is_muted(channel));
        }
        let change = region.change();
        assert_eq!((change.allocations, change.reallocations), (0, 0), "{track:?}");
    }
}
