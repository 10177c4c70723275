# Compile the proofs. `make formal`, at the top of the project, runs this and then checks their assumptions.
SOURCES := $(wildcard *.v)

all: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc -noglob -w -ambiguous-paths -Q . LCC $<

.depends: $(SOURCES)
	@coqdep -Q . LCC $^ > $@

include .depends
