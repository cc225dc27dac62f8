# The packages of the bindings, each with the native library inside.
#
#   make wheel           dist/hunch-VERSION-*.whl, which has the command too
#   make jar             dist/hunch-VERSION.jar and its POM
#   make nuget           dist/Hunch.Net.VERSION.nupkg
#   make test-packages   installs each outside the checkout, and runs the house example with it

.PHONY: wheel jar nuget dotnet-sdk test-packages test-wheel test-jar test-nuget

DOTNET := bindings/dotnet/sdk.sh
TEST_PACKAGE = NATIVE=$(abspath $(NATIVE)) PLATFORM_LIBRARIES=$(abspath $(PLATFORM_LIBRARIES)) \
	bindings/test-package.sh

wheel: build
	@$(call need,python3,python3)
	rm -f dist/hunch-*.whl
	HUNCH_NATIVE=$(NATIVE) python3 -B bindings/python/wheel_backend.py dist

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

test-packages: test-wheel test-jar test-nuget

test-wheel: wheel venv
	@mkdir -p build/wheel
	$(TEST_PACKAGE) wheel dist/hunch-$(VERSION)-*.whl > build/wheel/house.txt
	$(call check_house,build/wheel/house.txt)

test-jar: jar
	$(TEST_PACKAGE) jar dist/hunch-$(VERSION).jar > build/jar/house.txt
	$(call check_house,build/jar/house.txt)

test-nuget: nuget dotnet-tools
	$(TEST_PACKAGE) nuget dist/Hunch.Net.$(VERSION).nupkg > build/nuget/house.txt
	$(call check_house,build/nuget/house.txt)
