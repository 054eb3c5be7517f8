ACLOCAL_AMFLAGS = -I build-aux/m4
AM_CPPFLAGS = -I$(srcdir)/include -I$(srcdir)/src $(LIBRARY_CFLAGS)
# Without fused multiply-adds, every compiler and processor gives the same results.
AM_CFLAGS = -std=c11 -pthread -ffp-contract=off -fvisibility=hidden $(WARNINGS)
ARFLAGS = cr
AR_FLAGS = cr

# The version is libtool's CURRENT:REVISION:AGE. Functions are only ever added, which raises both
# CURRENT and AGE, so the soname stays libpktsync.so.0.
lib_LTLIBRARIES = libpktsync.la
libpktsync_la_SOURCES =
libpktsync_la_LIBADD = libinternal.la
libpktsync_la_LDFLAGS = -version-info 1:0:1 -export-symbols-regex '^pktsync_'
include_HEADERS = include/pktsync.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = pktsync.pc

# The command has the library's code linked in, so that it is one file that runs from any folder.
bin_PROGRAMS = pktsync
LDADD = libinternal.la
pktsync_LDADD = libcli.la libinternal.la
pktsync_SOURCES = src/cli/main.c

noinst_LTLIBRARIES = libcli.la libinternal.la
libcli_la_SOURCES = \
	src/cli/arguments.c src/cli/arguments.h \
	src/cli/help.c src/cli/help.h \
	src/cli/program.c src/cli/program.h \
	src/cli/signals.c src/cli/signals.h \
	src/cli/terminal.c src/cli/terminal.h

libinternal_la_SOURCES = \
	src/base/arena.c src/base/arena.h \
	src/base/arith.h \
	src/base/capture.c src/base/capture.h \
	src/base/captured_frame.h \
	src/base/cells.c src/base/cells.h \
	src/base/clock.h \
	src/base/compress.c src/base/compress.h \
	src/base/context.c src/base/context.h \
	src/base/effort.h \
	src/base/entities.c src/base/entities.h \
	src/base/glpk_guard.c src/base/glpk_guard.h \
	src/base/heap.c src/base/heap.h \
	src/base/igraph_guard.c src/base/igraph_guard.h \
	src/base/json_guard.c src/base/json_guard.h \
	src/base/map.c src/base/map.h \
	src/base/number.c src/base/number.h \
	src/base/outfile.c src/base/outfile.h \
	src/base/parallel.c src/base/parallel.h \
	src/base/parser_guard.c src/base/parser_guard.h \
	src/base/pcapng.c src/base/pcapng.h \
	src/base/random.h \
	src/base/source.c src/base/source.h \
	src/base/stream.c src/base/stream.h \
	src/base/table.c src/base/table.h \
	src/base/tempfile.c src/base/tempfile.h \
	src/base/text.c src/base/text.h \
	src/base/tournament.h \
	src/base/units.c src/base/units.h \
	src/base/unpack.c src/base/unpack.h \
	src/base/words.c src/base/words.h \
	src/model/calendar.c src/model/calendar.h \
	src/model/component.c src/model/component.h \
	src/model/distribution.c src/model/distribution.h \
	src/model/draft.c src/model/draft.h \
	src/model/failure.c src/model/failure.h \
	src/model/frame.h \
	src/model/instance.h \
	src/model/instant.c src/model/instant.h \
	src/model/loss.c src/model/loss.h \
	src/model/network.c src/model/network.h \
	src/model/one_machine.c src/model/one_machine.h \
	src/model/path_assignment.c src/model/path_assignment.h \
	src/model/placement.h \
	src/model/proof.h \
	src/model/releases.c src/model/releases.h \
	src/model/result.h \
	src/model/shop.c src/model/shop.h \
	src/model/shop_template.c src/model/shop_template.h \
	src/model/shortest.c src/model/shortest.h \
	src/model/timetable.c src/model/timetable.h \
	src/model/traffic.c src/model/traffic.h \
	src/model/trips.c src/model/trips.h \
	src/model/usage.c src/model/usage.h \
	src/input/arrays.c src/input/arrays.h \
	src/input/formats.h \
	src/input/hpcc.c \
	src/input/input.c src/input/input.h \
	src/input/node_link.c \
	src/input/options.h \
	src/input/placement/jobs.c src/input/placement/jobs.h \
	src/input/placement/options.h \
	src/input/placement/reader.c src/input/placement/reader.h \
	src/input/placement/travel.c \
	src/input/placement/windows.c \
	src/input/record.c src/input/record.h \
	src/input/repetita.c \
	src/input/shop/fjs.c \
	src/input/shop/mathprog.c \
	src/input/shop/orlib.c \
	src/input/shop/reader.c src/input/shop/reader.h \
	src/input/shop/shop.c src/input/shop/shop.h \
	src/input/shop/step_table.c \
	src/input/sndlib.c \
	src/input/spelling.c src/input/spelling.h \
	src/input/topology/adjacency.c \
	src/input/topology/anynet.c \
	src/input/topology/brite.c \
	src/input/topology/cell_attribute.c src/input/topology/cell_attribute.h \
	src/input/topology/dimacs.c \
	src/input/topology/directions.c src/input/topology/directions.h \
	src/input/topology/dot.c \
	src/input/topology/dot_scan.c src/input/topology/dot_scan.h \
	src/input/topology/geo.c src/input/topology/geo.h \
	src/input/topology/gexf.c \
	src/input/topology/gml.c \
	src/input/topology/graphml.c \
	src/input/topology/igraph_import.c src/input/topology/igraph_import.h \
	src/input/topology/inet.c \
	src/input/topology/link_table.c \
	src/input/topology/matrix_market.c \
	src/input/topology/measure.c src/input/topology/measure.h \
	src/input/topology/ndnsim.c \
	src/input/topology/pajek.c \
	src/input/topology/rocketfuel.c \
	src/input/topology/tick.c src/input/topology/tick.h \
	src/input/topology/timing.c src/input/topology/timing.h \
	src/input/topology/yed.c src/input/topology/yed.h \
	src/input/traffic/amount.c src/input/traffic/amount.h \
	src/input/traffic/capture.c \
	src/input/traffic/hosts.c src/input/traffic/hosts.h \
	src/input/traffic/htsim.c \
	src/input/traffic/matrix.c src/input/traffic/matrix.h \
	src/input/traffic/numbering.c src/input/traffic/numbering.h \
	src/input/traffic/own_trace.c src/input/traffic/own_trace.h \
	src/input/traffic/path.c src/input/traffic/path.h \
	src/input/traffic/release_column.c src/input/traffic/release_column.h \
	src/input/traffic/series.c \
	src/input/traffic/tally.c src/input/traffic/tally.h \
	src/input/traffic/traffic_table.c \
	src/input/xml.c src/input/xml.h \
	src/generate/fabrics.c \
	src/generate/galois.c src/generate/galois.h \
	src/generate/generate.h \
	src/generate/networks.c \
	src/generate/patterns.c \
	src/generate/recipe.c src/generate/recipe.h \
	src/generate/robots.c \
	src/symmetry/coloured_graph.c src/symmetry/coloured_graph.h \
	src/symmetry/group.c src/symmetry/group.h \
	src/symmetry/symmetry.c src/symmetry/symmetry.h \
	src/route/bound.c \
	src/route/cd.c \
	src/route/descent.c \
	src/route/dimension_order.c \
	src/route/ecmp.c \
	src/route/end_links.c \
	src/route/farthest.c \
	src/route/flow.c src/route/flow.h \
	src/route/flow_solver.c src/route/flow_solver.h \
	src/route/fold.c \
	src/route/lagrangian.c \
	src/route/landmarks.c src/route/landmarks.h \
	src/route/late.c \
	src/route/lp.c \
	src/route/lp_solution.h \
	src/route/master.c \
	src/route/optimize.c src/route/optimize.h \
	src/route/packing.c src/route/packing.h \
	src/route/quotient.c \
	src/route/reduce.c src/route/reduce.h \
	src/route/repair.c \
	src/route/round.c \
	src/route/route.h \
	src/route/routings.c \
	src/route/valiant.c \
	src/route/weights.c src/route/weights.h \
	src/schedule/algorithms.h \
	src/schedule/backpressure.c src/schedule/backpressure.h \
	src/schedule/due_dates.c src/schedule/due_dates.h \
	src/schedule/engine.c src/schedule/engine.h \
	src/schedule/estimate.c src/schedule/estimate.h \
	src/schedule/event_loop.c \
	src/schedule/feed.c src/schedule/feed.h \
	src/schedule/fifo.c \
	src/schedule/fsa.c \
	src/schedule/gated_ranking.c \
	src/schedule/latency.c src/schedule/latency.h \
	src/schedule/lottery.h \
	src/schedule/meter.c src/schedule/meter.h \
	src/schedule/options.h \
	src/schedule/order.c src/schedule/order.h \
	src/schedule/ranking.c src/schedule/ranking.h \
	src/schedule/reservation.c \
	src/schedule/rounds.c src/schedule/rounds.h \
	src/schedule/rules.c \
	src/schedule/safety_stock.c \
	src/schedule/sample.c src/schedule/sample.h \
	src/schedule/splice.c src/schedule/splice.h \
	src/schedule/stays.c src/schedule/stays.h \
	src/schedule/steady.c src/schedule/steady.h \
	src/schedule/sync.c \
	src/schedule/sync_paper.c \
	src/schedule/timetable.c \
	src/schedule/train_dispatch.c \
	src/schedule/trains.c src/schedule/trains.h \
	src/schedule/tuning.c src/schedule/tuning.h \
	src/schedule/wheel.h \
	src/shop/algorithms.h \
	src/shop/disjunctive.c src/shop/disjunctive.h \
	src/shop/exact.c \
	src/shop/refine.c \
	src/shop/shifting_bottleneck.c \
	src/shop/shmoys.c src/shop/shmoys.h \
	src/shop/tabu.c \
	src/shop/unfold.c src/shop/unfold.h \
	src/search/channels.c src/search/channels.h \
	src/search/cheapest.c src/search/cheapest.h \
	src/search/commodities.c src/search/commodities.h \
	src/search/multiplex.c src/search/multiplex.h \
	src/search/negotiation.c src/search/negotiation.h \
	src/search/pacing.c src/search/pacing.h \
	src/search/path_graph.c src/search/path_graph.h \
	src/search/period.c src/search/period.h \
	src/search/pools.c src/search/pools.h \
	src/search/proposals.c src/search/proposals.h \
	src/search/refutation.c src/search/refutation.h \
	src/search/reinsertion.c src/search/reinsertion.h \
	src/search/search.c src/search/search.h \
	src/search/slots.c src/search/slots.h \
	src/search/slotting.c src/search/slotting.h \
	src/search/stretch.c src/search/stretch.h \
	src/search/tighten.c src/search/tighten.h \
	src/search/window_search.c src/search/window_search.h \
	src/search/workspace.c src/search/workspace.h \
	src/search/wrap.c src/search/wrap.h \
	src/fluid/balance.c src/fluid/balance.h \
	src/fluid/certificate.c src/fluid/certificate.h \
	src/fluid/columns.c src/fluid/columns.h \
	src/fluid/fluid.c src/fluid/fluid.h \
	src/fluid/grid.c src/fluid/grid.h \
	src/fluid/pricing.c src/fluid/pricing.h \
	src/fluid/rounding.c src/fluid/rounding.h \
	src/place/assignment.c \
	src/place/busy.c \
	src/place/deadline.c \
	src/place/improve.c \
	src/place/intervals.c \
	src/place/matcher.c src/place/matcher.h \
	src/place/methods.c \
	src/place/periodic.c \
	src/place/place.h \
	src/place/plan.c src/place/plan.h \
	src/place/relaxation.c src/place/relaxation.h \
	src/place/rounding.h \
	src/place/start.c \
	src/place/unit.c \
	src/verify/bounds.c src/verify/bounds.h \
	src/verify/cells.h \
	src/verify/certificate.c \
	src/verify/checker.c src/verify/checker.h \
	src/verify/claim.h \
	src/verify/curve.c src/verify/curve.h \
	src/verify/departures.c src/verify/departures.h \
	src/verify/placement.c \
	src/verify/prefixes.c src/verify/prefixes.h \
	src/verify/proof.c \
	src/verify/queues.c src/verify/queues.h \
	src/verify/routes.c \
	src/verify/schedule.c \
	src/verify/shop.c \
	src/verify/trace.c \
	src/verify/trips.c src/verify/trips.h \
	src/verify/turns.c src/verify/turns.h \
	src/verify/verify.h \
	src/output/bar_chart.c src/output/bar_chart.h \
	src/output/cells.h \
	src/output/chart.c src/output/chart.h \
	src/output/csv.c \
	src/output/endings.c src/output/endings.h \
	src/output/gantt.c src/output/gantt.h \
	src/output/graph.c \
	src/output/hosts.c src/output/hosts.h \
	src/output/labels.c src/output/labels.h \
	src/output/layout.c src/output/layout.h \
	src/output/layout_direct.c \
	src/output/layout_rules.h \
	src/output/layout_tiers.c \
	src/output/limit_lines.c src/output/limit_lines.h \
	src/output/line_chart.c src/output/line_chart.h \
	src/output/markup.c src/output/markup.h \
	src/output/output.h \
	src/output/panel.c src/output/panel.h \
	src/output/panel_rows.c src/output/panel_rows.h \
	src/output/pcap.c \
	src/output/pcapng.c src/output/pcapng.h \
	src/output/placement.c src/output/placement.h \
	src/output/plot.c src/output/plot.h \
	src/output/positions.h \
	src/output/relay.c src/output/relay.h \
	src/output/report.c src/output/report.h \
	src/output/row_store.c src/output/row_store.h \
	src/output/rows.c src/output/rows.h \
	src/output/run_map.c src/output/run_map.h \
	src/output/run_page.c src/output/run_page.h \
	src/output/scale.c src/output/scale.h \
	src/output/sketch.c src/output/sketch.h \
	src/output/sweep_page.c \
	src/output/traffic_table.c \
	src/output/window.c src/output/window.h \
	src/solve/algorithms.c src/solve/algorithms.h \
	src/solve/limited_sync.c src/solve/limited_sync.h \
	src/solve/schedule.c src/solve/schedule.h \
	src/solve/solve.c src/solve/solve.h \
	src/solve/solver.c src/solve/solver.h \
	src/solve/symmetric.c src/solve/symmetric.h \
	src/problem/arrivals.c src/problem/arrivals.h \
	src/problem/attributes.c src/problem/attributes.h \
	src/problem/bottleneck.c src/problem/bottleneck.h \
	src/problem/dynamics_report.c src/problem/dynamics_report.h \
	src/problem/inputs.c src/problem/inputs.h \
	src/problem/placement.c \
	src/problem/problem.h \
	src/problem/result_report.c src/problem/result_report.h \
	src/problem/routing.c src/problem/routing.h \
	src/problem/routing_files.c src/problem/routing_files.h \
	src/problem/routing_report.c src/problem/routing_report.h \
	src/problem/routing_state.h \
	src/problem/settings.c src/problem/settings.h \
	src/problem/shop.c \
	src/sweep/columns.c src/sweep/columns.h \
	src/sweep/grid.c src/sweep/grid.h \
	src/sweep/identity.c src/sweep/identity.h \
	src/sweep/pictures.c src/sweep/pictures.h \
	src/sweep/survey.c src/sweep/survey.h \
	src/sweep/sweep.c src/sweep/sweep.h \
	src/sweep/workers.c src/sweep/workers.h \
	src/api/callbacks.c src/api/callbacks.h \
	src/api/checks.c src/api/checks.h \
	src/api/formats.c src/api/formats.h \
	src/api/inputs.c \
	src/api/needs.c src/api/needs.h \
	src/api/options.c src/api/options.h \
	src/api/outputs.c src/api/outputs.h \
	src/api/report.c \
	src/api/request.h \
	src/api/solve.c \
	src/api/task.c src/api/task.h \
	src/api/values.c src/api/values.h

# configure finds the solvers' files. Automake cannot track what they include, so they depend on all.
libinternal_la_LIBADD = $(SOLVER_OBJECTS)
libinternal_la_DEPENDENCIES = $(SOLVER_OBJECTS)
$(SOLVER_OBJECTS): $(libinternal_la_SOURCES) src/solve/$(am__dirstamp) \
	src/solve/$(DEPDIR)/$(am__dirstamp)

# The pages' own files become C strings, so that the program needs none of them at run time.
PAGE_FILES = src/output/page/page.css src/output/page/run.html src/output/page/run.js \
	src/output/page/chart.html
nodist_libinternal_la_SOURCES = page_files.c
CLEANFILES = page_files.c
page_files.c: $(PAGE_FILES) Makefile
	$(AM_V_GEN)for file in $(PAGE_FILES); do \
	    echo "const unsigned char ps_`basename $$file | tr . _`[] = {" && \
	    od -A n -t u1 -v $(srcdir)/$$file | sed 's/[0-9][0-9]*/&,/g' && echo "0};" || exit; \
	done >$@.part && mv $@.part $@

# With the prefix ~/.local, or the system's own libdir, Wireshark looks here by itself.
wiresharkdir = $(libdir)/wireshark/plugins
dist_wireshark_DATA = wireshark/pktsync.lua

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = completion/pktsync

dist_doc_DATA = NEWS README.md
nobase_dist_doc_DATA = python/README.md
manualdir = $(docdir)/docs
dist_manual_DATA = docs/abilene.png docs/algorithms.md docs/architecture.md docs/bitrev.svg docs/buffers.md \
	docs/buffers.svg docs/convergence.svg docs/counts.svg docs/failures.svg docs/fluid.md docs/load.svg \
	docs/model.md docs/performance.md docs/placement.md docs/search.md docs/shops.md \
	docs/testing.md docs/tutorial.md

contribdir = $(pkgdatadir)/contrib
dist_contrib_SCRIPTS = contrib/sweep-parallel contrib/sweep-slurm

dist_man_MANS = man/pktsync.1 man/pktsync.3 man/pktsync-formats.5

examplesdir = $(pkgdatadir)/examples
dist_examples_DATA = examples/hops.c examples/makespan.c

topologiesdir = $(pkgdatadir)/topologies
dist_topologies_DATA = \
	topologies/abilene.gml \
	topologies/diamond.graphml

trafficdir = $(pkgdatadir)/traffic
dist_traffic_DATA = \
	traffic/abilene-fixed.csv \
	traffic/abilene-mbps.csv \
	traffic/abilene.csv \
	traffic/diamond.csv \
	traffic/jobs.csv \
	traffic/shop-arrivals.csv \
	traffic/shop-reentrant.csv \
	traffic/shop-two-machines.csv

PYTHON_FILES = \
	python/backend.py python/pyproject.toml python/pktsync/py.typed \
	python/pktsync/__init__.py python/pktsync/_call.py python/pktsync/_commands.py \
	python/pktsync/_errors.py python/pktsync/_graphs.py python/pktsync/_library.py \
	python/pktsync/_options.py python/pktsync/_reports.py python/pktsync/_rows.py \
	python/pktsync/_sources.py python/pktsync/_tables.py python/pktsync/_task.py \
	python/pktsync/_values.py python/tests/support.py python/tests/test_commands.py \
	python/tests/test_inputs.py python/tests/test_install.py python/tests/test_manual.py \
	python/tests/test_reports.py

EXTRA_DIST = AUTHORS $(SOLVER_SOURCES) src/solve/solvers.def \
	$(PAGE_FILES) $(PYTHON_FILES) scripts tests/lib.sh tests/samples $(SHELL_TESTS) \
	tests/fuzz/seed tests/fuzz/kept tests/fuzz/leaks.supp \
	bench/run bench/bench.py bench/compare.py \
	bench/peers/highs.py bench/peers/ns3_hops.cc bench/peers/ns3_load.cc bench/peers/paper.mod

# Every test speaks TAP.
SHELL_TESTS = \
	tests/baselines.test \
	tests/capture.test \
	tests/charts.test \
	tests/cli.test \
	tests/counts.test \
	tests/dot.test \
	tests/dynamics.test \
	tests/endings.test \
	tests/faults.test \
	tests/field.test \
	tests/figures.test \
	tests/formats.test \
	tests/generate.test \
	tests/helpers.test \
	tests/input.test \
	tests/loss.test \
	tests/options.test \
	tests/orlib.test \
	tests/output.test \
	tests/pictures.test \
	tests/place.test \
	tests/python.test \
	tests/quality.test \
	tests/reference.test \
	tests/relay.test \
	tests/releases.test \
	tests/samples.test \
	tests/search.test \
	tests/shop.test \
	tests/sweep.test \
	tests/systems.test \
	tests/timing.test \
	tests/tutorial.test \
	tests/units.test \
	tests/verify.test \
	tests/wireshark.test


# The unit tests take longest, so they start first.
TESTS = $(C_TESTS) $(SHELL_TESTS)
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(srcdir)/build-aux/tap-driver.sh
TEST_LOG_DRIVER = $(LOG_DRIVER)
AM_TESTS_ENVIRONMENT = \
	export PKTSYNC='$(abs_builddir)/pktsync' CMOCKA_MESSAGE_OUTPUT=TAP;

# The fuzz harness, with and without libFuzzer; and pktsync with a malloc that fails.
EXTRA_PROGRAMS = tests/fuzzer
check_PROGRAMS = tests/fuzz-replay tests/fail-allocations tests/crash
tests_fuzzer_SOURCES = tests/fuzz/fuzz.c
tests_fuzzer_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_replay_SOURCES = tests/fuzz/fuzz.c tests/fuzz/replay.c
tests_fail_allocations_SOURCES = tests/faults/allocations.c tests/faults/host.c tests/faults/host.h
tests_fail_allocations_LDADD = libcli.la libinternal.la
tests_crash_SOURCES = tests/faults/crash.c
tests_crash_LDADD = libcli.la libinternal.la

if HAVE_CMOCKA
C_TESTS = tests/unit-tests tests/library-tests
check_PROGRAMS += $(C_TESTS)
tests_library_tests_CPPFLAGS = -I$(srcdir)/include $(LIBRARY_CFLAGS) $(CMOCKA_CFLAGS)
tests_library_tests_LDADD = libpktsync.la $(CMOCKA_LIBS)
tests_library_tests_LDFLAGS = -no-install
tests_library_tests_SOURCES = \
	tests/library/cancelling.c \
	tests/library/guest.c \
	tests/library/main.c \
	tests/library/tasks.c \
	tests/library/tests.h
tests_unit_tests_CPPFLAGS = $(AM_CPPFLAGS) $(CMOCKA_CFLAGS)
tests_unit_tests_LDADD = libinternal.la $(CMOCKA_LIBS)
tests_unit_tests_SOURCES = \
	tests/unit/algorithms.c \
	tests/unit/base.c \
	tests/unit/baselines.c \
	tests/unit/cancelling.c \
	tests/unit/convergence.c \
	tests/unit/dynamics.c \
	tests/unit/engine.c \
	tests/unit/main.c \
	tests/unit/papers.c \
	tests/unit/placing.c \
	tests/unit/programs.c \
	tests/unit/proofs.c \
	tests/unit/reductions.c \
	tests/unit/routing.c \
	tests/unit/search.c \
	tests/unit/shops.c \
	tests/unit/solvers.c \
	tests/unit/statistics.c \
	tests/unit/support.c \
	tests/unit/tests.h \
	tests/unit/trials.c
else
check-local:
	@echo 'the unit tests need cmocka: install libcmocka-dev and configure again' >&2; exit 1
endif

.PHONY: bench fuzz
fuzz:
	$(srcdir)/scripts/fuzz $(FUZZ)
bench: pktsync
	$(srcdir)/bench/run $(abs_builddir)/pktsync $(BENCH)
