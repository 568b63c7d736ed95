clean <- c("from,to,date", "Ann,Zo\u00eb,2024-01-03", "NA,Ann,2024-01-15", "%s%n,{x},2024-01-16")
links <- c("Ann>Zo\u00eb@1", "%s%n>{x}@3", "NA>Ann@3")

read_links <- function(lines, ..., eol = "\n") {
  tie_text(suppressMessages(read_dynamic_network(local_file_of(lines, eol), period = "week", ...)))
}
encoded <- function(lines, encoding) {
  iconv(paste0(lines, "\r\n", collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1L]]
}
quoted <- function(lines) paste0("\"", gsub(",", "\",\"", lines), "\"")

test_that("every way of saving a table gives the clean file's links", {
  reversed <- vapply(strsplit(clean, ","), function(cells) paste(rev(cells), collapse = ","), "")
  variants <- list(
    clean = clean,
    headerless = clean[-1L],
    reversed = reversed,
    quoted = quoted(clean),
    capitals = c("SOURCE,Target ,Date", clean[-1L]),
    unknown = c("who,whom,on", clean[-1L]),
    padded = gsub(",", " , ", clean),
    padded_quotes = gsub(",", ", ", quoted(clean)),
    trailing = paste0(clean, ","),
    trailing_rows = c(clean[1L], paste0(clean[-1L], ",")),
    blank = c("", clean[1:2], "  ", ",,", clean[3:4], ""),
    titled = c("Trades, by week, in 2024", "Exported: today", "", clean),
    titled_headerless = c("Trades in January", clean[-1L]),
    sheet_title = c("Trades,,", clean),
    comments = c("# one, two, three", "%note", clean[1:2], "#gone", clean[3:4]),
    commented_header = c("# Trades", paste("#", reversed[1L]), reversed[-1L]),
    stated = c("sep=,", clean),
    fenced = c("```csv", clean, "```"),
    row_names = c(clean[1L], paste(1:3, clean[-1L], sep = ",")),
    extra = paste0(clean, c(",memo", ",\"a, \"\"b\"\"\"", ",\"two\nlines\"", ",5\" disk")),
    decomposed = sub("\u00eb", "e\u0308", clean)
  )
  for (name in names(variants)) {
    expect_identical(read_links(variants[[name]]), links, label = name)
  }
  for (sep in c(";", "\t", "|", " ", "  \t ")) {
    for (name in c("clean", "headerless", "quoted", "commented_header")) {
      lines <- gsub(",", sep, variants[[name]])
      expect_identical(read_links(lines), links, label = paste(name, sep))
    }
  }
  expect_identical(read_links(clean, eol = "\r\n"), links)
  expect_identical(read_links(clean, eol = "\r"), links)
  expect_identical(read_links(paste0(gsub(",", " ", clean), c("", rep(" 10:00:00", 3L)))), links)
})

test_that("encodings are recognised, or asked for", {
  marked <- c(paste0("\ufeff", quoted(clean[1L])), clean[-1L])
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")) {
    expect_identical(read_links(encoded(marked, encoding)), links, label = encoding)
  }
  expect_identical(read_links(encoded(clean, "UTF-16LE")), links)
  expect_warning(found <- read_links(encoded(clean, "CP1252")), "read as Windows-1252. Line 2")
  expect_identical(found, links)
  russian <- encoded(c(clean[1L], "\u0416,b,2024-01-03"), "CP1251")
  expect_identical(read_links(russian, encoding = "CP1251"), "\u0416>b@1")
  expect_refusal(read_links(russian, encoding = "UTF-8"), "Line 2 of the file is not valid UTF-8")
  expect_refusal(read_links(russian, encoding = "runes"), "which this system does not know")
  mixed <- c(encoded(clean, "UTF-8"), encoded(clean[2L], "CP1252"))
  expect_refusal(read_links(mixed), "Line 5 of the file is not valid UTF-8")
  expect_refusal(read_links(c(encoded(clean, "UTF-8"), as.raw(0L))), "Line 5 of the file has a NUL")
})

test_that("gzip is unpacked, and a cut file is refused", {
  file <- withr::local_tempfile()
  for (part in list(clean[1L], rep(clean[-1L], 500L))) {
    connection <- gzfile(file, "ab")
    writeLines(part, connection, useBytes = TRUE)
    close(connection)
  }
  bytes <- raw_bytes(file)
  expect_identical(read_links(bytes), links)
  expect_refusal(read_links(utils::head(bytes, -15L)), "cut short or damaged")
})

test_that("ids in a file are text, with slips pointed out", {
  rows <- function(...) c(clean[1L], paste0(c(...), ",2024-01-01"))
  expect_warning(padded <- read_links(rows("007,1e+06", "7,80")), "look alike")
  expect_identical(padded, c("007>1000000@1", "7>80@1"))
  expect_identical(read_links(rows("1,2.0", "2,1.2E+01")), c("1>2@1", "2>12@1"))
  expect_identical(read_links(rows("\"Lee, \"\"Al\"\"\",Bo Ray")), "Lee, \"Al\">Bo Ray@1")
  expect_warning(read_links(rows("Bob,a", "a,BOB")), "\"BOB\" and \"Bob\" look alike")
  expect_warning(read_links(rows("1,2", "3,n/a")), "Most node ids are numbers, but not \"n/a\"")
})

test_that("no line is skipped, or wrongly kept, without a word", {
  read <- function(lines, ...) read_dynamic_network(local_file_of(lines), period = "week", ...)
  expect_message(read(c("Trades", clean)), "Skipped 1 line of titles, from line 1")
  expect_message(read(c(clean, "#a,b")), "Skipped 1 comment, from line 5")
  tagged <- c(clean, "#a,b,2024-01-03")
  expect_message(net <- read(tagged), "1 line beginning with # read as data")
  expect_identical(tie_text(net)[1L], "#a>b@1")
  expect_identical(read_links(tagged[-4L], comment = "#"), links[-2L])
  expect_identical(read_links(c("a,b,2020-01-01", clean[-1L]), skip = 1), links)
})

test_that("faulty lines are refused by number", {
  expect_refusal(read_links(append(clean, "a,b", 2L)), "3 columns, but line 3 (\"a, b\") has 2")
  expect_refusal(read_links(c(clean, "Lee, Al,b,2024-01-01")), "but line 5 (\"Lee, Al, b")
  expect_refusal(read_links(c(clean, "", "a,b,soon")), "line 6 of column \"date\" is \"soon\"")
  expect_refusal(read_links(c("Ann,b,soon", clean[-1L])), "line 1 of column \"V3\" is \"soon\"")
  expect_refusal(read_links(c(clean, "Total,,2024-01-01")), "line 5 of column \"to\" is missing")
  expect_refusal(read_links(append(clean, "\"a,b,2024-01-01", 1L)), "quote on line 2 is not closed")
  expect_refusal(read_links(c("a,b,spring", "c,d,summer")), "Set `header = TRUE` or `header = F")
})

test_that("bad files and reading options are named", {
  expect_refusal(read_dynamic_network(tempdir()), "is not a file that can be read")
  expect_refusal(read_dynamic_network(data.frame()), "use as_dynamic_network()")
  expect_refusal(read_links(raw()), "holds no data")
  expect_refusal(read_links("# only a comment"), "holds no data")
  expect_refusal(read_links(clean, sep = "ab"), "`sep` must be one character")
  expect_refusal(read_links(clean, sheet = 1), "`sheet` does not apply to a text file")
  expect_refusal(read_links(clean, layout = "wide"), "`layout` must be one of")
  expect_identical(read_links(gsub(",", "^", clean), sep = "^"), links)
})

test_that("a file is judged by opening it", {
  expect_true(can_open(local_file_of("from,to,time")))
  expect_false(can_open(file.path(tempdir(), "no such file")))
})

test_that("an encoding is judged by its bytes, even where iconv() converts everything", {
  read <- legacy_to_utf8
  lenient <- function(x, ...) gsub("[^ -~]", "e", x, useBytes = TRUE)
  environment(read) <- list2env(list(iconv = lenient), parent = environment(read))
  expect_warning(read(c("a", "caf\xe9"), NULL), "read as Windows-1252")
  expect_refusal(read(c("caf\u00e9", "caf\xe9"), NULL), "Line 2 of the file is not valid UTF-8")
  expect_refusal(read(c("a", "caf\x81"), NULL), "Line 2 of the file is not valid UTF-8")
})
