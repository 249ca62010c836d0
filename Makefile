# A thin front for CMake. Each target installs the Debian packages that it lacks, and says so.
JOBS ?= $(shell nproc)
CMAKE_FLAGS ?=
MAKEFLAGS += --no-print-directory

.PHONY: all demo test sanitize lint bench addon reference package install clean

# $(call configure,FOLDER,FLAGS)
configure = cmake -S . -B $(1) $(2) $(CMAKE_FLAGS) --log-level=WARNING > /dev/null
build = cmake --build $(1) --parallel $(JOBS) $(if $(2),--target $(2))

all: ## the command, at build/sinew, and the libraries
	@scripts/install-packages build
	@$(call configure,build)
	@$(call build,build)

demo: all ## rig the sample, draw it, and make it walk
	@mkdir -p build/demo
	build/examples/sample build/demo/sample.ply
	build/sinew rig build/demo/sample.ply -o build/demo/rigged.glb --preview build/demo/rigged.png
	build/examples/walk build/demo/walk.bvh
	build/sinew animate build/demo/rigged.glb build/demo/walk.bvh -o build/demo/walking.glb
	build/sinew preview build/demo/walking.glb -o build/demo/walking.gif --show motion
	@echo "Look at build/demo/rigged.png and build/demo/walking.gif; engines load build/demo/walking.glb."

test: ## all tests, with the round trips through other people's software
	@scripts/install-packages build test
	@$(call configure,build,-DSINEW_BUILD_TESTS=ON)
	@$(call build,build)
	ctest --test-dir build --parallel $(JOBS) --output-on-failure

sanitize: ## the unit and command tests under AddressSanitizer and UndefinedBehaviorSanitizer
	@scripts/install-packages build test
	@$(call configure,build-sanitize,-DSINEW_BUILD_TESTS=ON -DSINEW_SANITIZE=ON \
		-DSINEW_BUILD_SHARED=OFF -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS_DEBUG="-O1 -g1")
	@$(call build,build-sanitize)
	ctest --test-dir build-sanitize --parallel $(JOBS) --output-on-failure --label-regex 'unit|command'

lint: ## clang-format, clang-tidy, flake8 and mypy
	@scripts/install-packages build test lint
	@$(call configure,build,-DSINEW_BUILD_TESTS=ON)
	@$(call build,build)
	scripts/lint

bench: ## every benchmark; takes some minutes
	@scripts/install-packages build test bench
	@$(call configure,build,-DSINEW_BUILD_TESTS=ON)
	@$(call build,build)
	bench/run

addon: all ## the Blender add-on, as a zip in build/
	@$(call build,build,addon)

reference: all ## the tables of options in docs/commands.md, from the command's own
	sed -i '/^<!-- make reference/q' docs/commands.md
	build/cli/sinew_manual markdown >> docs/commands.md

package: all ## a Debian package in build/
	@scripts/install-packages package
	@$(call build,build,package)

install: all ## into PREFIX, by default /usr/local
	cmake --install build $(if $(PREFIX),--prefix $(PREFIX))

clean:
	rm -rf build build-*
