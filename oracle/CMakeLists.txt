pixoracle_library(pixoracle_oracle
  SOURCES
    support/base64.cc support/image.cc support/json_input.cc support/names.cc support/numbers.cc
    support/parallel.cc support/process.cc
    results/conclusion.cc results/contract.cc results/result.cc results/scale_flags.cc
    results/difference_text.cc results/stored_entry.cc results/tally.cc
    subjects/built_in.cc subjects/historic_blends.cc subjects/historic_scalers.cc subjects/job.cc
    subjects/selection.cc subjects/subject.cc subjects/terms.cc
    hosting/assembly.cc hosting/instrumented_build.cc hosting/instrumented_copy.cc hosting/probes.cc
    hosting/abi_faults.cc hosting/call_glue.cc hosting/call_text.cc hosting/code_checksum.cc
    hosting/code_files.cc hosting/cpus.cc hosting/ideal_build.cc hosting/ideal_text.cc
    hosting/user_build.cc
    hosting/compiler.cc hosting/declaration.cc hosting/glue.cc hosting/host.cc hosting/isolation.cc
    hosting/libraries.cc hosting/library_host.cc hosting/placed_call.cc hosting/program_host.cc
    hosting/runner/abi_check.c hosting/runner/guarded_call.c hosting/user_subjects.cc
    inputs/blend_content.cc inputs/blend_shapes.cc inputs/near_ties.cc inputs/painted_call.cc
    inputs/blend_tuples.cc inputs/contents.cc inputs/looks.cc
    inputs/option_cases.cc inputs/path_tiles.cc inputs/scale_cases.cc inputs/vectors.cc
    inputs/knobs.cc inputs/large_cases.cc inputs/recipe.cc inputs/second_calls.cc inputs/zoom_call.cc
    inputs/zoom_cases.cc
    judging/blend_judge.cc judging/closeup.cc judging/compare_blend.cc judging/compare_scale.cc
    judging/diagonal_runner.cc judging/diff.cc judging/digest.cc judging/fractions.cc
    judging/probe.cc judging/ramp_runner.cc judging/ramp_scan.cc judging/row_judge.cc
    judging/draw_plane.cc judging/samples.cc judging/scale_judge.cc
    judging/blend_comparer.cc judging/map_cells.cc judging/output_comparer.cc
    identify/blends.cc identify/identify.cc identify/matches.cc identify/scales.cc
    identify/crop_search.cc identify/least_squares.cc identify/measured_filter.cc
    identify/parameter_fit.cc identify/sample_grid.cc identify/scale_search.cc
    identify/whole_image.cc
    diagnosis/channels.cc diagnosis/conventions.cc diagnosis/crosstalk.cc diagnosis/diagnose.cc
    diagnosis/drift.cc diagnosis/flat_images.cc diagnosis/formula.cc diagnosis/formula_families.cc
    diagnosis/formula_fit.cc diagnosis/formula_text.cc diagnosis/identities.cc diagnosis/pattern.cc
    diagnosis/position.cc diagnosis/region.cc diagnosis/remainder.cc diagnosis/rounding.cc
    diagnosis/scaler_model.cc diagnosis/scaler_precision.cc diagnosis/shortcuts.cc
    diagnosis/stages.cc diagnosis/operator_families.cc
    diagnosis/sizes.cc diagnosis/stale_state.cc diagnosis/survey.cc diagnosis/weight_steps.cc
    check/blend_check.cc check/blend_parts.cc check/catalogue.cc check/check.cc check/coverage.cc
    check/crash_input.cc check/layout.cc check/scale_check.cc check/select_jobs.cc check/sweep.cc
    check/coverage_search.cc check/coverage_solver.cc check/coverage_trials.cc
    check/caller_parts.cc check/twin_watch.cc check/preconditions.cc check/twin_evidence.cc
    check/tuple_sweep.cc check/joint_targets.cc check/twins.cc
    gate/accepted.cc gate/baseline.cc gate/changes.cc gate/gate.cc gate/merge.cc gate/shard.cc
    bench/bench.cc
  LINK
    pixoracle_kernels pixoracle_reference fmt::fmt TBB::tbb ZLIB::ZLIB ${CMAKE_DL_LIBS}
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
pixoracle_cold_sources(
  gate/accepted.cc gate/baseline.cc gate/changes.cc gate/gate.cc gate/merge.cc gate/shard.cc
  hosting/abi_faults.cc hosting/assembly.cc hosting/call_glue.cc hosting/call_text.cc
  hosting/code_files.cc hosting/compiler.cc hosting/cpus.cc hosting/declaration.cc hosting/glue.cc
  hosting/ideal_build.cc hosting/ideal_text.cc hosting/instrumented_build.cc hosting/libraries.cc
  hosting/probes.cc hosting/user_build.cc hosting/user_subjects.cc)
# No value changes: this only lets loops with comparisons vectorise.
set_source_files_properties(judging/row_judge.cc judging/scale_judge.cc
  PROPERTIES COMPILE_OPTIONS -fno-trapping-math)

# What a C++ kernel throws passes through it.
set_source_files_properties(hosting/runner/abi_check.c PROPERTIES COMPILE_OPTIONS -fexceptions)

set(embedded abi_check.c abi_check.h guard_pages.h guarded_call.c guarded_call.h protocol.h runner.c
  trampoline.h wasi.js watch.h ../../../include/pixoracle/subject.h)
list(TRANSFORM embedded PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/hosting/runner/)
set_source_files_properties(hosting/compiler.cc hosting/cpus.cc PROPERTIES
  COMPILE_DEFINITIONS PIXORACLE_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  OBJECT_DEPENDS "${embedded}")
# Users' compilers build the runner. This only holds it to our warnings.
add_library(runner_warnings OBJECT hosting/runner/runner.c)
pixoracle_configure_source(runner_warnings)

set(PIXORACLE_ADAPTERS_DIR ${CMAKE_INSTALL_LIBDIR}/pixoracle)
file(RELATIVE_PATH from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/pixoracle)
target_compile_definitions(pixoracle_oracle PRIVATE
  PIXORACLE_ADAPTERS_FROM_BIN="${from_bin}" PIXORACLE_VERSION="${PROJECT_VERSION}")
add_subdirectory(subjects/libraries)

if(PIXORACLE_SANITIZE)
  # Only the parsers count coverage for the fuzzers: in pixel loops it would cost more than all else.
  set_property(SOURCE
    gate/accepted.cc gate/baseline.cc gate/changes.cc gate/gate.cc gate/merge.cc gate/shard.cc
    hosting/declaration.cc hosting/program_host.cc results/contract.cc results/scale_flags.cc
    results/stored_entry.cc support/json_input.cc support/numbers.cc support/process.cc
    APPEND PROPERTY COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
endif()
# Highway includes these files again for each target.
pixoracle_join_sources(pixoracle_oracle APART judging/digest.cc judging/ramp_scan.cc)

pixoracle_test(oracle_test
  SOURCES
    check/blend_check_test.cc check/scale_check_test.cc check/select_jobs_test.cc
    check/sweep_test.cc inputs/path_tiles_test.cc inputs/triggers_test.cc
    judging/fractions_test.cc
    judging/row_judge_test.cc judging/traits_test.cc results/contract_test.cc support/numbers_test.cc
  LINK pixoracle_oracle
  # Long sweeps, whose code the other tests reach.
  SLOW Sweep.Counts* Sweep.Judges* Sweep.Gives* Sweep.Keeps* PathTiles.Every* ScaleCheck.Decides*
  UNSANITIZED
    Sweep.Finds* Check.SeesSwapped* Check.Never* Check.JudgesTies* ScaleCheck.TakesEither*
    ScaleCheck.Holds* ScaleCheck.CatchesAnother* ScaleCheck.Finds* Fractions.* *AsLinearAs*
    Triggers.*NormalEffort)
