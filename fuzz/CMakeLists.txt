pixoracle_library(pixoracle_properties
  SOURCES properties.cc property_tester.cc random_calls.cc test_case.cc
  LINK pixoracle_oracle)
target_link_libraries(pixoracle_properties PRIVATE rapidcheck)
# GCC takes the empty state of RapidCheck's Maybe for an uninitialised value.
set_source_files_properties(random_calls.cc PROPERTIES
  COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
pixoracle_join_sources(pixoracle_properties)

pixoracle_test(properties_test
  SOURCES blend_properties_test.cc scale_properties_test.cc
  LINK pixoracle_oracle rapidcheck)
if(TARGET properties_test)
  set(cases 2000)
  if(PIXORACLE_SANITIZE)
    set(cases 200)  # the rationals take many times as long there
  endif()
  set_tests_properties(properties_test PROPERTIES
    ENVIRONMENT "RC_PARAMS=seed=1 max_success=${cases}")
endif()

foreach(name numbers protocol stored)
  if(PIXORACLE_SANITIZE)
    add_executable(${name}_fuzzer ${name}_fuzzer.cc)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  elseif(PIXORACLE_BUILD_TESTS)
    add_library(${name}_fuzzer OBJECT ${name}_fuzzer.cc)  # for the warnings and the linter
  else()
    continue()
  endif()
  pixoracle_configure_source(${name}_fuzzer)
  target_link_libraries(${name}_fuzzer PRIVATE pixoracle_reports)
endforeach()
