format: jb-book
root: book/intro
parts:
  - caption: In short
    chapters:
      - file: book/one-page
  - caption: The paper
    numbered: 1
    chapters:
      - file: book/warehouse
      - file: book/markov-chains
      - file: book/stock-level
      - file: book/full-chain
      - file: book/lumpability
      - file: book/aggregation-1
      - file: book/aggregation-2
      - file: book/recursion
      - file: book/figure-6
  - caption: Past the paper
    numbered: 1
    chapters:
      - file: book/order-cycle
      - file: book/lead-times
      - file: book/travel-time
      - file: book/design-study
  - caption: The paper's open problems
    numbered: 1
    chapters:
      - file: book/several-items
      - file: book/class-based-storage
      - file: book/waiting
  - caption: Other rules
    numbered: 1
    chapters:
      - file: book/oldest-first
      - file: book/overlapping-orders
  - caption: Appendices
    chapters:
      - file: book/lecturers
      - file: book/notation
      - file: book/glossary
      - file: book/methods
      - file: book/paper-map
      - file: book/fast-cycle
      - file: book/bibliography
  - caption: For programmers
    chapters:
      - file: book/library
      - file: book/benchmark
      - file: book/changing-the-book
      - file: book/inside-the-build
