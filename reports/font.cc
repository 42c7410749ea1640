#include "reports/font.h"

#include <ft2build.h>
#include FT_FREETYPE_H

#include <map>
#include <stdexcept>

#include "oracle/support/embedded_file.h"

PIXORACLE_EMBED(pixoracle_font, PIXORACLE_FONT_FILE)

namespace pixoracle {
namespace {

void require(FT_Error error) {
  if (error != 0) throw std::runtime_error("FreeType cannot draw the built-in font");
}

class Font {
 public:
  Font() {
    require(FT_Init_FreeType(&library_));
    require(FT_New_Memory_Face(library_, reinterpret_cast<const FT_Byte*>(pixoracle_font().data()),
                               static_cast<FT_Long>(pixoracle_font().size()), 0, &face_));
  }
  Font(const Font&) = delete;
  Font& operator=(const Font&) = delete;
  ~Font() { FT_Done_FreeType(library_); }

  Glyph draw(char32_t letter, int size) {
    require(FT_Set_Pixel_Sizes(face_, 0, static_cast<FT_UInt>(size)));
    require(FT_Load_Char(face_, letter, FT_LOAD_RENDER));
    const auto& slot = *face_->glyph;
    Glyph glyph{slot.bitmap_left,
                -slot.bitmap_top,
                static_cast<int>(slot.bitmap.width),
                static_cast<int>(slot.advance.x / 64),
                {}};
    for (std::ptrdiff_t y = 0; y < slot.bitmap.rows; ++y) {
      const unsigned char* row = slot.bitmap.buffer + y * slot.bitmap.pitch;
      glyph.coverage.insert(glyph.coverage.end(), row, row + glyph.width);
    }
    return glyph;
  }

 private:
  FT_Library library_ = nullptr;
  FT_Face face_ = nullptr;
};

}  // namespace

const Glyph& glyph_of(char32_t letter, int size) {
  static Font font;
  static std::map<std::pair<char32_t, int>, Glyph> glyphs;
  const auto [place, is_new] = glyphs.try_emplace({letter, size});
  if (is_new) place->second = font.draw(letter, size);
  return place->second;
}

}  // namespace pixoracle
