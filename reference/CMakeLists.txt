pixoracle_library(pixoracle_reference
  SOURCES
    scale/double_weights.cc scale/estimate.cc scale/exact.cc scale/geometry.cc scale/plan.cc
    scale/rows.cc
    blend_double.cc blend_exact.cc blend_piece.cc rational.cc
  LINK $<BUILD_INTERFACE:Boost::headers>)
# No value changes: this only lets loops with comparisons and roots vectorise.
target_compile_options(pixoracle_reference PRIVATE -fno-trapping-math -fno-math-errno)
# The hot loops stay out of the units that have Boost, where GCC would inline less.
pixoracle_join_sources(pixoracle_reference APART blend_double.cc blend_piece.cc scale/exact.cc)

pixoracle_test(reference_test
  SOURCES blend_test.cc pixman_test.cc ../model/formats_test.cc LINK pixoracle_reference)
if(PIXORACLE_BUILD_TESTS)
  find_path(PIXORACLE_INCLUDE_pixman_h pixman.h PATH_SUFFIXES pixman-1 REQUIRED)
  target_include_directories(reference_test SYSTEM PRIVATE ${PIXORACLE_INCLUDE_pixman_h})
  target_link_libraries(reference_test PRIVATE pixman-1)
endif()
