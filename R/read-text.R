# From a file's bytes to its lines in UTF-8.

# What a file's first bytes say it is: "text", or one of these `marks`.
file_type <- function(path) {
  marks <- c(
    gzip = "1f8b08",
    zip = "504b0304",
    xls = "d0cf11e0",
    bzip2 = "425a683.(314159|177245)",
    xz = "fd377a585a",
    Stata = "(3c73746174615f64|(6[e-f]|7[0-3])0[12]01)",
    SPSS = "24464c3[23]"
  )
  top <- paste(raw_bytes(path, 8L), collapse = "")
  c(names(marks)[vapply(paste0("^", marks), grepl, NA, top)], "text")[1L]
}

# A file's content, unpacked.
file_bytes <- function(path, type) {
  check_text_size(file.size(path))
  if (type %in% compressions) unpack(path, type) else raw_bytes(path)
}

# The text, in UTF-8 where its encoding is known.
text_bytes <- function(bytes, encoding) {
  encoding <- encoding %||% marked_encoding(bytes)
  if (!is.null(encoding)) {
    bytes <- to_utf8(bytes, encoding)
  }
  zero <- grepRaw(as.raw(0L), bytes, fixed = TRUE)
  if (length(zero) > 0L) {
    fail(
      "Line %s of the file has a NUL byte, so it is not plain text.",
      show_count(sum(bytes[seq_len(zero)] == as.raw(10L)) + 1L),
      remedy = "Save it as CSV or xlsx. If it is UTF-16 text, set `encoding = \"UTF-16LE\"`."
    )
  }
  if (identical(utils::head(bytes, 3L), as.raw(c(0xef, 0xbb, 0xbf)))) {
    # Blanks, which are trimmed later, spare a copy of the file without its byte-order mark.
    bytes[1:3] <- charToRaw(" ")
  }
  bytes
}

# The first lines, as ASCII.
top_text <- function(bytes) {
  top <- bytes[seq_len(min(length(bytes), 2000L))]
  rawToChar(as.raw(top[top < as.raw(128L)]))
}

text_lines <- function(bytes, encoding) {
  connection <- rawConnection(bytes)
  on.exit(close(connection))
  legacy_to_utf8(readLines(connection, warn = FALSE, encoding = "UTF-8"), encoding)
}

# The wide encoding that a byte-order mark or a pattern of zero bytes shows, or `NULL`.
marked_encoding <- function(bytes) {
  marks <- c(
    "UTF-32LE" = "^fffe0000",
    "UTF-32BE" = "^0000feff",
    "UTF-16LE" = "^fffe|^(..00){4}",
    "UTF-16BE" = "^feff|^(00..){4}"
  )
  top <- paste(utils::head(bytes, 8L), collapse = "")
  Find(function(name) grepl(marks[[name]], top), names(marks))
}

to_utf8 <- function(bytes, encoding) {
  # Bytes that cannot be converted become this mark, which no real text holds.
  flaw <- "\001\001"
  text <- tryCatch(
    iconv(list(bytes), encoding, "UTF-8", sub = flaw, toRaw = TRUE)[[1L]],
    error = function(cause) {
      fail(
        "`encoding` is %s, which this system does not know.",
        show_value(encoding),
        remedy = "iconvlist() gives the names."
      )
    }
  )
  bad <- grepRaw(flaw, text, fixed = TRUE)
  if (length(bad) > 0L) {
    fail_encoding(sum(text[seq_len(bad)] == as.raw(10L)) + 1L, encoding)
  }
  text
}

legacy_to_utf8 <- function(lines, encoding) {
  bad <- which(!validUTF8(lines))
  if (length(bad) == 0L) {
    return(lines)
  }
  # The bytes decide, since systems differ in what `iconv()` does with those that it cannot convert.
  holds <- function(lines, bytes) any(grepl(bytes, lines, perl = TRUE, useBytes = TRUE))
  # Some lines in UTF-8 and others not cannot be one code page.
  mixed <- holds(lines[-bad], "[\\x80-\\xff]")
  undefined <- holds(lines[bad], "[\\x81\\x8d\\x8f\\x90\\x9d]")
  if (!is.null(encoding) || mixed || undefined) {
    fail_encoding(bad[1L], encoding %||% "UTF-8")
  }
  converted <- iconv(lines[bad], "CP1252", "UTF-8")
  caution(
    "The file is not UTF-8, so it is read as Windows-1252. Line %s is then %s.",
    show_count(bad[1L]),
    show_line(converted[1L]),
    remedy = "Set `encoding = \"CP1252\"` if that is right, or else to the file's code page."
  )
  replace(lines, bad, converted)
}

fail_encoding <- function(line, encoding) {
  fail(
    "Line %s of the file is not valid %s text.",
    show_count(line),
    encoding,
    remedy = "Set `encoding` to the file's code page, such as \"CP1252\", or save it as UTF-8."
  )
}

show_line <- function(line) {
  show_value(if (nchar(line) > 60L) paste0(substr(line, 1L, 57L), "...") else line)
}
