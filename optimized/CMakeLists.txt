pixoracle_library(pixoracle_kernels
  SOURCES
    scale/axis.cc scale/block_table.cc scale/column_sums.cc scale/copied_rows.cc scale/exact.cc
    scale/filter_plan.cc scale/filtered_rows.cc scale/float_fallback.cc scale/float_margins.cc
    scale/float_rows.cc scale/kernels_scalar.cc scale/light.cc scale/mipmaps.cc scale/pair_rows.cc
    scale/pair_table.cc scale/pick_table.cc scale/picked_rows.cc scale/plane_rows.cc
    scale/prepared.cc scale/request.cc scale/rounding_margins.cc scale/scale.cc scale/scaler.cc
    scale/unpacked.cc scale/weights.cc scale/whole_rows.cc
    blend.cc blend_general.cc blend_scalar.cc formats_scalar.cc targets.cc views.cc
  LINK hwy::hwy)
add_library(pixoracle::kernels ALIAS pixoracle_kernels)
set_target_properties(pixoracle_kernels PROPERTIES EXPORT_NAME kernels)
target_link_libraries(pixoracle_kernels PRIVATE $<BUILD_INTERFACE:Boost::headers>)
# Highway includes the first again for each target, and the second alone needs Boost.
pixoracle_join_sources(pixoracle_kernels APART targets.cc scale/exact.cc)

pixoracle_test(kernels_test
  SOURCES blend_test.cc scale/float_rows_test.cc scale/rounding_margins_test.cc
    scale/scale_test.cc scale/scaler_test.cc
  LINK pixoracle_kernels pixoracle_reference
  # Long, and the other tests reach their code.
  UNSANITIZED FloatRows.EqualTheReferenceInEvery* *NoFilterChanges*)
