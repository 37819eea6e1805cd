# Text as pdflatex can set it, with no package beyond those that a table needs.

latex_commands <- local({
  spelt <- function(characters, commands, form = "\\ensuremath{\\%s}") {
    commands <- unlist(strsplit(commands, " ", fixed = TRUE))
    stats::setNames(sprintf(form, commands), utf8ToInt(characters))
  }
  c(
    spelt(intToUtf8(c(0x3b1:0x3c9, 0x3d1, 0x3d5, 0x3f5)), c(
      "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi",
      "rho varsigma sigma tau upsilon varphi chi psi omega vartheta phi epsilon"
    )),
    spelt(intToUtf8(c(0x393, 0x394, 0x398, 0x39b, 0x39e, 0x3a0, 0x3a3, 0x3a5, 0x3a6, 0x3a8)), c(
      "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi"
    )),
    spelt("\u03a9\u2126\u2206", "Omega Omega Delta"),
    spelt(
      "\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a7",
      "A B E Z H I K M N O P T X", "%s"
    ),
    spelt(
      "\u2264\u2265\u2266\u2267\u2a7d\u2a7e\u2260\u2248\u223c\u2243\u2245\u2261\u226a\u226b\u221d",
      "leq geq leq geq leq geq neq approx sim simeq cong equiv ll gg propto"
    ),
    spelt(
      "\u2212\u2213\u2217\u2219\u22c5\u221a\u221e\u2211\u220f\u2202\u2208\u2229\u222a\u2113\u2713",
      "mathord- mp ast cdot cdot surd infty sum prod partial in cap cup ell surd"
    ),
    spelt(
      "\u2190\u2191\u2192\u2193\u2194\u21d2",
      "leftarrow uparrow rightarrow downarrow leftrightarrow Rightarrow"
    ),
    spelt(
      intToUtf8(c(0x2070, 0x2074:0x207b, 0x207f, 0x2032, 0x2033)),
      c(0, 4:9, "+ - n \\prime \\prime\\prime"), "\\ensuremath{{}^{%s}}"
    ),
    spelt(intToUtf8(0x2080:0x208b), c(0:9, "+ -"), "\\ensuremath{{}_{%s}}"),
    spelt("\u2153\u2154\u2002\u2003\u2009\u202f\u200b", "1/3 2/3 ~ \\quad \\, \\, {}", "{%s}"),
    # LaTeX's default font encoding lacks these.
    spelt(
      paste0(
        "\u00ab\u00bb\u2039\u203a\u201e\u201a\u00d0\u00f0\u00de\u00fe\u0110\u0111\u014a\u014b",
        "\u0104\u0105\u0118\u0119\u012e\u012f\u0172\u0173"
      ),
      c(
        "guillemotleft guillemotright guilsinglleft guilsinglright quotedblbase quotesinglbase",
        "DH dh TH th DJ dj NG ng k{A} k{a} k{E} k{e} k{I} k{i} k{U} k{u}"
      ),
      "{\\fontencoding{T1}\\selectfont\\%s}"
    )
  )
})

# Replaces each match of a pattern by what `replacement` makes of it.
replace_matches <- function(text, pattern, replacement) {
  found <- gregexpr(pattern, text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), replacement)
  text
}

code_points <- function(characters) vapply(enc2utf8(characters), utf8ToInt, 0L)

# `form` is what to write around each command.
with_latex_symbols <- function(text, form = "%s") {
  replace_matches(clean_text(text), "[^\\x01-\\x7f]", function(characters) {
    commands <- latex_commands[as.character(code_points(characters))]
    ifelse(is.na(commands), characters, sprintf(form, commands))
  })
}

escape_latex <- function(text) {
  words <- c(
    "\\" = "textbackslash", "~" = "textasciitilde", "^" = "textasciicircum", "<" = "textless",
    ">" = "textgreater", "|" = "textbar", "`" = "textasciigrave"
  )
  text <- replace_matches(one_line(text), "[][\\\\~^<>|`#$%&_{}*]|-(?=-)", function(marks) {
    ifelse(marks %in% names(words), paste0("\\", words[marks], "{}"),
      ifelse(marks %in% c("[", "]", "*", "-"), paste0("{", marks, "}"), paste0("\\", marks))
    )
  })
  # LaTeX would set every straight quote as a closing one.
  text <- gsub("(^|[ (\u201c])\"(?=\\S)", "\\1{``}", text, perl = TRUE)
  text <- gsub("(^|[ (\u201c])'(?=\\w)", "\\1{`}", text, perl = TRUE)
  with_latex_symbols(gsub("\"", "{''}", text, fixed = TRUE))
}

# What pdflatex sets without help: the Latin alphabets of Europe, and common punctuation.
pdflatex_characters <- c(
  1:0x7e, setdiff(0xa0:0x17e, c(0x126, 0x127, 0x138, 0x13f, 0x140, 0x149, 0x166, 0x167)),
  0x218:0x21b, 0x2010:0x2016, 0x2018, 0x2019, 0x201c, 0x201d, 0x2020:0x2022, 0x2026, 0x2030,
  0x20a6, 0x20ac, 0x20b1, 0x2103, 0x2116, 0x2122, 0xfeff
)

warn_beyond_pdflatex <- function(lines) {
  others <- setdiff(utf8ToInt(enc2utf8(paste(lines, collapse = ""))), pdflatex_characters)
  if (length(others) > 0) {
    warn(
      "pdflatex may stop at ", listed(quoted(intToUtf8(others, TRUE))), " in this table. Compile ",
      "it with xelatex or lualatex and a font that has them, or reword them with `labels`."
    )
  }
}
