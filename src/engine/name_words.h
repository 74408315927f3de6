/* The words in the names of tests and files, and the keys that say what a name is about. */
#ifndef RETECS_ENGINE_NAME_WORDS_H
#define RETECS_ENGINE_NAME_WORDS_H

#include "base/base.h"

enum { LONGEST_NAME_WORD = 200, MOST_TEST_KEYS = 8 };

/* A word or a key, in lower case. */
typedef struct {
    char text[LONGEST_NAME_WORD];
} name_word;

/* Finds the next word before `end` and moves `*text` past it; false if there is none.
 * HTTPServer2_test has the words http, server, 2 and test. */
bool next_name_word(const char **text, const char *end, name_word *found);
bool name_word_is_number(const name_word *word);

/* A key is the words of a name joined together, less those that only say that it is a test. A test
 * belongs to a file that has one of its keys: CartTest and Cart.java both have the key "cart". */

/* The key of a file's name; empty if it has none. A file that only stands for its folder, such as
 * __init__.py or index.js, goes by the folder's name. */
name_word key_of_path(const char *path);
/* Writes a test's keys, and returns how many there are. They come from the parts of its name that
 * are marked as tests: CartTest, test_cart, cart in cart.spec.js, and cart in __tests__/cart.js.
 * With no such part, the key is that of its first class, or else of its last part. */
size_t keys_of_test(const char *name, name_word keys[MOST_TEST_KEYS]);

#endif
