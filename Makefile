# make demo    build famiplay and play the demo album
# make test    run the tests
# make roms    rebuild roms/demo.nsfe from its source
# make bench   measure the speed
# make dist    build archives for Linux and Windows in target/dist
# make install-gme, make uninstall-gme
#              put the drop-in for libgme, with its header, in PREFIX (~/.local), or remove it
# make web     build the web page and serve it on localhost; `make site` only builds it
# make test-web, make bench-web
#              test the page and the npm package, or measure the package's speed
#
# Each first installs the system packages that it needs and the machine lacks.

TARGET := $(or $(CARGO_TARGET_DIR),target)
INSTALL := .ci/install-packages
FAMIPLAY := cargo run --release --locked --quiet --
PREFIX ?= $(HOME)/.local
GME := $(DESTDIR)$(PREFIX)/lib/libfamiplay_gme.so
# The header has a folder of its own, so that it never replaces libgme's.
GME_HEADERS := $(DESTDIR)$(PREFIX)/include/famiplay/gme
GME_PKGCONFIG := $(DESTDIR)$(PREFIX)/lib/pkgconfig/famiplay-gme.pc
PORT := 8080

.PHONY: demo test roms bench dist install-gme uninstall-gme site web test-web bench-web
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

dist:
	dist/build

# `install` replaces the file and does not write into it, so a player that is running goes on.
install-gme:
	@$(INSTALL) link
	cargo build --release --locked -p famiplay-gme
	install -d "$(DESTDIR)$(PREFIX)/lib/pkgconfig" "$(GME_HEADERS)"
	install -m 644 gme/include/gme/gme.h "$(GME_HEADERS)"
	{ echo 'prefix=$(PREFIX)'; cat gme/famiplay-gme.pc.in; } >"$(GME_PKGCONFIG)"
	install -m 644 "$(TARGET)/release/libfamiplay_gme.so" "$(GME)"
	@echo 'To use it: LD_PRELOAD=$(PREFIX)/lib/libfamiplay_gme.so PLAYER game.nsf'

uninstall-gme:
	rm -f "$(GME)" "$(GME_HEADERS)/gme.h" "$(GME_PKGCONFIG)"

site:
	web/build

web: site
	@node web/serve.js "$(TARGET)/web" $(PORT)

# The package is compared with the program that `make test` builds.
test-web: site
	@$(INSTALL) build browser
	cargo test --workspace --all-features --locked --no-run
	cd web && npm test

bench-web: site
	@$(INSTALL) build
	cargo build --release --locked
	node web/bench.js
