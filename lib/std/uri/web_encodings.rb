# frozen_string_literal: true

module URI
  iso_8859 = ->(part) { "iso-8859-#{part} iso8859-#{part} iso8859#{part} iso_8859-#{part}" }
  windows = ->(page) { "windows-#{page} cp#{page} x-cp#{page}" }

  # The labels of WHATWG's Encoding standard, with the name of the Encoding that each means.
  WEB_ENCODINGS_ = {
    "utf-8" => "utf-8 utf8 unicode-1-1-utf-8",
    "utf-16be" => "utf-16be",
    "utf-16le" => "utf-16le utf-16",
    "ibm866" => "ibm866 866 cp866 csibm866",
    "iso-8859-2" => "#{iso_8859[2]} iso_8859-2:1987 iso-ir-101 latin2 l2 csisolatin2",
    "iso-8859-3" => "#{iso_8859[3]} iso_8859-3:1988 iso-ir-109 latin3 l3 csisolatin3",
    "iso-8859-4" => "#{iso_8859[4]} iso_8859-4:1988 iso-ir-110 latin4 l4 csisolatin4",
    "iso-8859-5" => "#{iso_8859[5]} iso_8859-5:1988 iso-ir-144 cyrillic csisolatincyrillic",
    "iso-8859-6" => "#{iso_8859[6]} iso_8859-6:1987 iso-ir-127 iso-8859-6-e iso-8859-6-i arabic asmo-708 ecma-114 " \
                    "csisolatinarabic csiso88596e csiso88596i",
    "iso-8859-7" => "#{iso_8859[7]} iso_8859-7:1987 iso-ir-126 greek greek8 ecma-118 elot_928 sun_eu_greek csisolatingreek",
    "iso-8859-8" => "#{iso_8859[8]} iso_8859-8:1988 iso-ir-138 iso-8859-8-e iso-8859-8-i hebrew visual logical " \
                    "csisolatinhebrew csiso88598e csiso88598i",
    "iso-8859-10" => "#{iso_8859[10]} iso-ir-157 latin6 l6 csisolatin6",
    "iso-8859-13" => iso_8859[13],
    "iso-8859-14" => iso_8859[14],
    "iso-8859-15" => "#{iso_8859[15]} l9 csisolatin9",
    "iso-8859-16" => "iso-8859-16",
    "koi8-r" => "koi8-r koi8_r koi8 koi cskoi8r",
    "koi8-u" => "koi8-u koi8-ru",
    "macroman" => "macintosh mac x-mac-roman csmacintosh",
    "maccyrillic" => "x-mac-cyrillic x-mac-ukrainian",
    "windows-874" => "windows-874 dos-874 tis-620 #{iso_8859[11]}",
    "windows-1252" => "#{windows[1252]} #{iso_8859[1]} iso_8859-1:1987 iso-ir-100 latin1 l1 csisolatin1 ascii us-ascii " \
                      "ansi_x3.4-1968 cp819 ibm819",
    "windows-1254" => "#{windows[1254]} #{iso_8859[9]} iso_8859-9:1989 iso-ir-148 latin5 l5 csisolatin5",
    **[1250, 1251, 1253, 1255, 1256, 1257, 1258].to_h { |page| ["windows-#{page}", windows[page]] },
    "gbk" => "gbk x-gbk gb2312 gb_2312 gb_2312-80 chinese iso-ir-58 csgb2312 csiso58gb231280",
    "gb18030" => "gb18030",
    "big5" => "big5 big5-hkscs cn-big5 x-x-big5 csbig5",
    "cp51932" => "euc-jp x-euc-jp cseucpkdfmtjapanese",
    "cp50221" => "iso-2022-jp csiso2022jp",
    "windows-31j" => "shift_jis shift-jis sjis x-sjis ms932 ms_kanji windows-31j csshiftjis",
    "euc-kr" => "euc-kr korean ksc5601 ksc_5601 ks_c_5601-1987 ks_c_5601-1989 iso-ir-149 windows-949 cseuckr csksc56011987"
  }.flat_map { |name, labels| labels.split.product([name]) }.to_h.freeze
end
