# make demo    build famiplay and play the demo album
# make test    run the tests
# make roms    rebuild roms/demo.nsfe from its source
# make bench   measure the speed
#
# Each first installs the system packages that it needs and the machine lacks.

TARGET := $(or $(CARGO_TARGET_DIR),target)
INSTALL := .ci/install-packages
FAMIPLAY := cargo run --release --locked --quiet --

.PHONY: demo test roms bench
.DELETE_ON_ERROR:

demo:
	@$(INSTALL) build
	cargo build --release --locked
	@if $(FAMIPLAY) devices >/dev/null 2>&1; then \
		$(FAMIPLAY) play roms/demo.nsfe; \
	else \
		$(FAMIPLAY) render roms/demo.nsfe --force -o "$(TARGET)/demo/" && \
		echo "There is no sound device, so the demo was rendered to WAV files in $(TARGET)/demo/"; \
	fi

test:
	@$(INSTALL) build test
	cargo test --workspace --all-features --locked --no-fail-fast

roms:
	@$(INSTALL) roms
	roms/build roms/demo.nsfe

bench:
	@$(INSTALL) build bench
	cargo bench --bench speed
