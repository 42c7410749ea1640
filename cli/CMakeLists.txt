pixoracle_library(pixoracle_commands
  SOURCES
    arguments.cc bench_command.cc explain.cc explain_blend.cc explain_scale.cc guess_op.cc identify_command.cc
    image_inputs.cc judging_commands.cc list_command.cc options.cc publish.cc render_command.cc
    subjects.cc usage.cc vectors_command.cc
  LINK pixoracle_properties pixoracle_reports $<BUILD_INTERFACE:CLI11::CLI11>)
pixoracle_cold_sources(bench_command.cc explain.cc explain_blend.cc explain_scale.cc guess_op.cc
  identify_command.cc judging_commands.cc list_command.cc options.cc publish.cc render_command.cc
  subjects.cc usage.cc vectors_command.cc)
# CLI11 is slow to optimise, and runs once.
set_source_files_properties(arguments.cc PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(arguments.cc manual_main.cc PROPERTIES
  COMPILE_DEFINITIONS PIXORACLE_VERSION="${PROJECT_VERSION}")
pixoracle_join_sources(pixoracle_commands)

add_executable(pixoracle main.cc)
add_executable(pixoracle::pixoracle ALIAS pixoracle)
add_dependencies(pixoracle pixoracle_adapters)
pixoracle_configure_source(pixoracle)
target_link_libraries(pixoracle PRIVATE pixoracle_commands)
set_target_properties(pixoracle PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Static, because Debian's RapidCheck cannot go into a shared library.
pixoracle_library(pixoracle_check SOURCES check_kernel.cc)
add_library(pixoracle::check ALIAS pixoracle_check)
target_link_libraries(pixoracle_check PRIVATE pixoracle_commands)
set_target_properties(pixoracle_check PROPERTIES EXPORT_NAME check)

add_executable(pixoracle_manual manual_main.cc)
pixoracle_configure_source(pixoracle_manual)
target_link_libraries(pixoracle_manual PRIVATE pixoracle_commands)
add_custom_command(TARGET pixoracle_manual POST_BUILD
  COMMAND pixoracle_manual > ${PROJECT_BINARY_DIR}/pixoracle.1)

pixoracle_test(matcher_test SOURCES check_kernel_test.cc LINK pixoracle_check)
