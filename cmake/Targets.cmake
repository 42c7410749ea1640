# How every library, program and test of the project is compiled.

if(PIXORACLE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -gline-tables-only)
  add_link_options(-fsanitize=address,undefined)
endif()

function(pixoracle_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    PRIVATE ${PROJECT_SOURCE_DIR})
  # A fused multiply-add that the compiler invents would make results depend on the CPU.
  target_compile_options(${target} PRIVATE -ffp-contract=off -Wall -Wextra)
endfunction()

function(pixoracle_configure_source target)
  pixoracle_configure(${target})
  target_compile_options(${target} PRIVATE -Wconversion $<$<BOOL:${PIXORACLE_WERROR}>:-Werror>)
endfunction()

# Most of a compiler's time goes on library headers, which a folder then reads once. So two files of
# a folder cannot use one name for two things. CMake leaves out a file that has options of its own.
function(pixoracle_join_sources target)
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${PIXORACLE_JOIN_SOURCES} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cc$")
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

# pixoracle_library(NAME SOURCES file... [LINK library...])
function(pixoracle_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK" ${ARGN})
  add_library(${name} STATIC ${ARG_SOURCES})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  pixoracle_configure_source(${name})
  target_link_libraries(${name} PUBLIC ${ARG_LINK})
endfunction()

# pixoracle_test(NAME SOURCES file... [LINK library...] [UNSANITIZED pattern...])
function(pixoracle_test name)
  if(NOT PIXORACLE_BUILD_TESTS)
    return()
  endif()
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK;UNSANITIZED" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  pixoracle_configure(${name})
  set_target_properties(${name} PROPERTIES
    UNITY_BUILD ${PIXORACLE_JOIN_SOURCES} UNITY_BUILD_BATCH_SIZE 0)
  # Tests spend longer compiling than running.
  target_compile_options(${name} PRIVATE -O1 -Wno-missing-field-initializers)
  target_link_libraries(${name} PRIVATE ${ARG_LINK} GTest::gmock GTest::gtest_main)
  if(PIXORACLE_SANITIZE AND ARG_UNSANITIZED)
    list(JOIN ARG_UNSANITIZED ":" patterns)
    set(filter --gtest_filter=-${patterns})
  endif()
  add_test(NAME ${name}
    COMMAND ${name} ${filter} --gtest_output=xml:${PROJECT_BINARY_DIR}/test-results/${name}.xml)
endfunction()
