target_sources(pixoracle_reports PRIVATE
  charts.cc closeup.cc entry_section.cc heat_maps.cc markup.cc page.cc pixel_data.cc shades.cc
  verdict_table.cc)

set(embedded page.css pixel_data.js viewer.js filter.js)
list(TRANSFORM embedded PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
set_source_files_properties(page.cc TARGET_DIRECTORY pixoracle_reports PROPERTIES
  COMPILE_DEFINITIONS PIXORACLE_HTML_DIR="${CMAKE_CURRENT_SOURCE_DIR}"
  OBJECT_DEPENDS "${embedded}")
