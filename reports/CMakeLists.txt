find_file(PIXORACLE_FONT DejaVuSans.ttf REQUIRED
  DOC "The TrueType font that labels the pictures; it is built into the program"
  PATHS /usr/share/fonts /usr/local/share/fonts
  PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts TTF truetype)

pixoracle_library(pixoracle_reports
  SOURCES
    canvas.cc diff_image.cc entry_text.cc files.cc font.cc identities.cc json.cc junit.cc markdown.cc
    plot_filter.cc plot_heat_map.cc plot_histogram.cc plot_overview.cc png.cc progress_bar.cc
    image_files.cc pnm.cc report.cc summary.cc timings.cc wording.cc
  LINK pixoracle_oracle Freetype::Freetype PNG::PNG)
pixoracle_cold_sources(entry_text.cc files.cc identities.cc json.cc junit.cc markdown.cc
  progress_bar.cc report.cc summary.cc timings.cc wording.cc)
set_source_files_properties(font.cc PROPERTIES
  COMPILE_DEFINITIONS PIXORACLE_FONT_FILE="${PIXORACLE_FONT}")

add_subdirectory(html)
pixoracle_join_sources(pixoracle_reports)
