# Compile the proofs. `make formal`, at the top of the project, runs this and then checks their assumptions.
SOURCES := $(wildcard *.v */*.v */*/*.v)
FLAGS := $(filter-out -arg,$(shell cat _CoqProject))

all: $(SOURCES:.v=.vo)

%.vo: %.v _CoqProject
	coqc -noglob $(FLAGS) $<

.depends: $(SOURCES)
	@coqdep -Q . LCC $^ > $@

include .depends
