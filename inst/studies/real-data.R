# The real networks. They are other people's data, so they are read from the folder that
# FUSEDNET_DATA names; vignette("evidence") says where each comes from.

real_files <- list(
  manufacturing = list(
    file = "manufacturing_email.csv",
    period = "week",
    start = "2010-01-04",
    end = "2010-09-26"
  ),
  eu_email = list(file = "eu_email_dept3.txt", period = 604800, start = 0, end = 45359999),
  refugees = list(file = "refugee_flows.csv", from = "origin", to = "asylum", time = "year"),
  manufacturing_by_day = list(
    file = "manufacturing_email.csv",
    period = "day",
    start = "2010-01-04",
    end = "2010-09-26"
  ),
  enron = list(file = "vgrnn_enron.csv", directed = FALSE, nodes = 0:183),
  colab = list(file = "vgrnn_colab.csv", directed = FALSE, nodes = 0:314),
  facebook = list(file = "vgrnn_facebook.csv", directed = FALSE, nodes = 0:662),
  mit_phone = list(file = "mit_phone.csv", directed = FALSE, period = "day"),
  hospital = list(file = "hospital_contacts.csv", directed = FALSE, period = 3600, start = 0),
  uci_forum = list(file = "uci_forum.csv", two_mode = TRUE, period = 604800),
  senate = list(file = "senate_bills.csv", time = "congress", directed = FALSE),
  fao_trade = list(file = "fao_trade.csv", two_mode = TRUE),
  us_flights = list(file = "us_flights.csv", two_mode = TRUE, period = "month"),
  school = list(file = "school_contacts.csv", directed = FALSE, end = 51),
  alliances = list(file = "alliances.csv", directed = FALSE),
  football = list(file = "football.csv", directed = FALSE)
)

# The column that holds each network's weights. In the other files a link's weight is its number of
# rows, which is always 1 in enron, colab, facebook, mit_phone and alliances.
real_weights <- list(
  refugees = "people",
  senate = "bills",
  fao_trade = "amount",
  us_flights = "airlines",
  school = "contacts",
  football = "matches"
)

#' @param name (string) One of the names above.
#' @param valued (flag) Whether to keep the weights of the links.
read_real_network <- function(name, valued = FALSE) {
  arguments <- real_files[[name]]
  if (valued) {
    arguments$valued <- TRUE
    arguments$weight <- real_weights[[name]]
  }
  arguments$file <- file.path(Sys.getenv("FUSEDNET_DATA"), arguments$file)
  # Reading reports the loops and the rows outside the window, which are left out on purpose.
  suppressMessages(do.call(fusednet::read_dynamic_network, arguments))
}
