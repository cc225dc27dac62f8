# Other platforms, built on x86-64 Debian and run under emulators. docs/platforms.md has the details.
#
#   make platforms        build/platforms/windows-x86_64/hunch.dll and build/platforms/linux-aarch64/libhunch.so
#   make test-platforms   test-windows, test-aarch64 and check-macos

PLATFORMS := build/platforms
CROSS_RUST_VERSION := 1.96
CROSS_RUST := $(PLATFORMS)/rust
WINDOWS_CC := x86_64-w64-mingw32-gcc
AARCH64_CC := aarch64-linux-gnu-gcc

# The standard library is compiled from its sources, so that one toolchain serves every target. The linkers are named as
# CMakeLists.txt names them, so that its builds find nothing left to do.
CROSS_ENV = PATH='$(abspath $(CROSS_RUST))/bin':"$$PATH" RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std \
	CARGO_TARGET_DIR='$(abspath $(PLATFORMS))/target' \
	CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER="$$(command -v $(WINDOWS_CC))" \
	CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER="$$(command -v $(AARCH64_CC))"

# $(call cross_install,PLATFORM,RUST_TARGET,CC) builds Hunch, and installs it in the platform's folder.
define cross_install
$(CROSS_ENV) cargo build --release --locked --target $(2)
$(MAKE) --no-print-directory install CC=$(3) RUST_OUT=$(PLATFORMS)/target/$(2)/release LIB_OUT=$(PLATFORMS)/$(1)/lib \
	DESTDIR= PREFIX=$(PLATFORMS)/$(1)/prefix LIBDIR=lib
endef

.PHONY: platforms windows-x86_64 linux-aarch64 test-platforms test-windows test-aarch64 check-macos

$(CROSS_RUST)/bin/cargo:
	@command -v micromamba >/dev/null || { \
		echo 'Cross builds need Rust with the sources of its standard library. Put micromamba on the PATH, or run:'; \
		echo '    rustup component add rust-src && make CROSS_RUST="$$(rustc --print sysroot)" $(MAKECMDGOALS)'; exit 1; }
	micromamba create --quiet --yes --prefix '$(abspath $(CROSS_RUST))' --channel conda-forge \
		rust=$(CROSS_RUST_VERSION) rust-src=$(CROSS_RUST_VERSION)

platforms: windows-x86_64 linux-aarch64

windows-x86_64: | $(CROSS_RUST)/bin/cargo
	@$(call need,$(WINDOWS_CC),gcc-mingw-w64-x86-64-win32)
	$(call cross_install,$@,x86_64-pc-windows-gnu,$(WINDOWS_CC))
	cp $(PLATFORMS)/$@/prefix/bin/hunch.dll $(PLATFORMS)/$@

linux-aarch64: | $(CROSS_RUST)/bin/cargo
	@$(call need,$(AARCH64_CC),gcc-aarch64-linux-gnu libc6-dev-arm64-cross)
	$(call cross_install,$@,aarch64-unknown-linux-gnu,$(AARCH64_CC))
	cp $(PLATFORMS)/$@/prefix/lib/libhunch.so $(PLATFORMS)/$@

test-platforms: test-windows test-aarch64 check-macos

test-windows: windows-x86_64
	@$(call need,wine,--no-install-recommends wine wine64)
	@$(call need,cmake,cmake)
	@$(CROSS_ENV) CC=$(WINDOWS_CC) capi-tests/platforms/test.sh $<

test-aarch64: linux-aarch64
	@$(call need,qemu-aarch64,qemu-user)
	@$(call need,cmake,cmake)
	@$(CROSS_ENV) CC=$(AARCH64_CC) capi-tests/platforms/test.sh $<

# Linking would need Apple's SDK.
check-macos: | $(CROSS_RUST)/bin/cargo
	$(CROSS_ENV) cargo check --release --locked --target aarch64-apple-darwin
