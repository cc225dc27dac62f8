#include "reference.h"

#include <stdio.h>
#include <string.h>

static uint64_t state;

void seed_random(uint64_t seed) { state = seed; }

int random_below(int bound) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (int)((state >> 33) % (uint64_t)bound);
}

static atom_set random_atoms(int most) {
    atom_set atoms = 0;
    for (int count = random_below(most + 1); count > 0; count--) {
        atoms |= 1u << random_below(ATOMS);
    }
    return atoms;
}

rule random_rule(void) {
    int kind = random_below(10);
    rule made = {.is_choice = kind < 5};
    made.head = 1u << (EXTERNALS + random_below(ATOMS - EXTERNALS));
    made.positive = random_atoms(made.is_choice ? 1 : 2);
    made.negative = random_atoms(made.is_choice ? 1 : 2);
    if (kind == 9) {
        made.positive |= made.head;
        made.head = 0;
    }
    return made;
}

static char *write_atoms(char *end, atom_set atoms, const char *before) {
    for (int i = 0; i < ATOMS; i++) {
        if (atoms >> i & 1) {
            end += sprintf(end, "%sa(%d)", before, i);
        }
    }
    return end;
}

void write_rule(const rule *rule, char text[200]) {
    char *end = write_atoms(text, rule->head, rule->is_choice ? "{ " : "");
    end += sprintf(end, "%s :- #true", rule->is_choice ? " }" : "");
    end = write_atoms(end, rule->positive, ", ");
    strcpy(write_atoms(end, rule->negative, ", not "), ".");
}

// An answer set is the least model of the reduct, and violates no constraint.
bool is_answer_set(const rule_list *rules, const setting *setting, atom_set candidate) {
    atom_set derived = setting->true_externals | (setting->free_externals & candidate), before;
    do {
        before = derived;
        for (const rule *rule = rules->rules; rule < rules->rules + rules->count; rule++) {
            if ((rule->positive & ~derived) || (rule->negative & candidate)) {
                continue;
            }
            if (!rule->head) {
                return false;
            }
            derived |= rule->is_choice ? rule->head & candidate : rule->head;
        }
    } while (derived != before);
    return derived == candidate && !(setting->assumed_true & ~candidate) && !(setting->assumed_false & candidate);
}

int count_answer_sets(const rule_list *rules, const setting *setting) {
    int count = 0;
    for (atom_set candidate = 0; candidate < SETS; candidate++) {
        count += is_answer_set(rules, setting, candidate);
    }
    return count;
}
