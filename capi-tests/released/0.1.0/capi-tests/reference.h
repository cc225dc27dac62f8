// Small random programs over the atoms a(0) to a(7), and their answer sets by brute force.
#ifndef REFERENCE_H
#define REFERENCE_H

#include <stdbool.h>
#include <stdint.h>

// The first atoms are external, and in no head.
enum { ATOMS = 8, EXTERNALS = 2, SETS = 1 << ATOMS, MOST_RULES = 14 };

// Bit i stands for a(i).
typedef unsigned atom_set;

// The head has one atom, or none in a constraint.
typedef struct {
    atom_set head, positive, negative;
    bool is_choice;
} rule;

typedef struct {
    rule rules[MOST_RULES];
    int count;
} rule_list;

// What a search is held to. Externals that are neither true nor free are false.
typedef struct {
    atom_set true_externals, free_externals, assumed_true, assumed_false;
} setting;

void seed_random(uint64_t seed);
int random_below(int bound);

rule random_rule(void);
void write_rule(const rule *rule, char text[200]);

bool is_answer_set(const rule_list *rules, const setting *setting, atom_set candidate);
int count_answer_sets(const rule_list *rules, const setting *setting);

#endif
