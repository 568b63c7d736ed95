# Text in any encoding, or in none.

# Values as UTF-8 text that patterns can search. Invalid text has "?" for each byte outside ASCII.
valid_text <- function(x) {
  text <- enc2utf8(as.character(x))
  bad <- which(!validUTF8(text))
  text[bad] <- gsub("[\\x80-\\xff]", "?", text[bad], perl = TRUE, useBytes = TRUE)
  `Encoding<-`(text, "UTF-8")
}
