# make demo    build famiplay and play the demo album
# make test    run the tests
# make roms    rebuild roms/demo.nsfe from its source
# make bench   measure the speed
# make install-gme, make uninstall-gme
#              put the drop-in for libgme in PREFIX/lib (~/.local/lib), or remove it
#
# Each first installs the system packages that it needs and the machine lacks.

TARGET := $(or $(CARGO_TARGET_DIR),target)
INSTALL := .ci/install-packages
FAMIPLAY := cargo run --release --locked --quiet --
PREFIX ?= $(HOME)/.local
GME := $(DESTDIR)$(PREFIX)/lib/libfamiplay_gme.so

.PHONY: demo test roms bench install-gme uninstall-gme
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

# `install` replaces the file and does not write into it, so a player that is running goes on.
install-gme:
	@$(INSTALL) link
	cargo build --release --locked -p famiplay-gme
	install -d "$(DESTDIR)$(PREFIX)/lib"
	install -m 644 "$(TARGET)/release/libfamiplay_gme.so" "$(GME)"
	@echo 'To use it: LD_PRELOAD=$(PREFIX)/lib/libfamiplay_gme.so PLAYER game.nsf'

uninstall-gme:
	rm -f "$(GME)"
