# The packages of the bindings, each with the native library inside.
#
#   make wheel           dist/hunch_asp-VERSION-*.whl, which has the command too
#   make sdist           dist/hunch_asp-VERSION.tar.gz, from which pip builds the same
#   make jar             dist/hunch-VERSION.jar and its POM
#   make nuget           dist/Hunch.Net.VERSION.nupkg
#   make test-packages   installs each outside the checkout, and runs the house example with it

.PHONY: wheel sdist jar nuget dotnet-sdk test-packages test-wheel test-sdist test-jar test-nuget

SDIST_NEEDS := .cargo Cargo.toml Cargo.lock CMakeLists.txt pyproject.toml src include/hunch.h bindings/python/src benches/*.rs
DOTNET := bindings/dotnet/sdk.sh
TEST_PACKAGE = NATIVE=$(abspath $(NATIVE)) PLATFORM_LIBRARIES=$(abspath $(PLATFORM_LIBRARIES)) \
	bindings/test-package.sh

# Cargo finds its work done in target/. auditwheel puts the oldest C library that will do into the wheel's tag.
wheel: build venv
	rm -rf build/wheel dist/hunch_asp-*.whl
	$(PYTHON) -m build --quiet --wheel --outdir build/wheel -Ccmake.define.HUNCH_CARGO_TARGET_DIR='$(CURDIR)/target'
ifneq ($(findstring linux,$(MACHINE)),)
	PATH='$(abspath $(VENV))/bin':"$$PATH" auditwheel repair --wheel-dir dist build/wheel/*.whl
else
	mkdir -p dist && cp build/wheel/*.whl dist
endif

sdist: venv
	$(PYTHON) -m build --quiet --sdist --outdir dist

# A folder of its own has no library left from an earlier build, and lets this run beside the tests of the binding.
jar: build java-tools
	rm -rf build/jar
	$(MVN) --quiet -Dhunch.build=$(abspath build/jar) -Dmaven.test.skip package
	install -D -m 644 -t dist build/jar/hunch-$(VERSION).jar
	install -m 644 bindings/java/pom.xml dist/hunch-$(VERSION).pom

dotnet-sdk:
	$(DOTNET) --version

nuget: build dotnet-sdk
	rm -rf build/nuget dist/Hunch.Net.*.nupkg
	$(DOTNET) pack bindings/dotnet/Hunch --disable-build-servers --artifacts-path build/nuget --output dist \
		-p:HunchNative=$(abspath $(NATIVE)) -p:HunchPlatforms=$(abspath $(PLATFORM_LIBRARIES))

test-packages: test-wheel test-sdist test-jar test-nuget

test-wheel: wheel
	$(TEST_PACKAGE) wheel dist/hunch_asp-$(VERSION)-*.whl > build/wheel/house.txt
	$(call check_house,build/wheel/house.txt)

# Building from it would compile everything again, so this only asks for all that a build reads.
test-sdist: sdist
	@tar -tzf dist/hunch_asp-$(VERSION).tar.gz $(addprefix hunch_asp-$(VERSION)/,$(call sources,$(SDIST_NEEDS))) >/dev/null

test-jar: jar
	$(TEST_PACKAGE) jar dist/hunch-$(VERSION).jar > build/jar/house.txt
	$(call check_house,build/jar/house.txt)

test-nuget: nuget dotnet-tools
	$(TEST_PACKAGE) nuget dist/Hunch.Net.$(VERSION).nupkg > build/nuget/house.txt
	$(call check_house,build/nuget/house.txt)
