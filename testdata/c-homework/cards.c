// Shuffle a deck and deal two hands.
#include <stdio.h>
#include <stdlib.h>
#include <assert.h>
#define SWAP(type, a, b) do { type t = a; a = b; b = t; } while (0)
typedef enum { CLUBS, DIAMONDS, HEARTS, SPADES } Suit;
typedef struct { Suit suit; int rank; } Card;

void shuffle(Card *deck, int n) {
    for (int i = n - 1; i > 0; i--) {
        int j = rand() % (i + 1);
        SWAP(Card, deck[i], deck[j]);
    }
}

int main() {
    char suits[4][9] = {"Clubs", "Diamonds", "Hearts", "Spades"};
    Card deck[52];
    unsigned int seed;
    scanf("%u", &seed);
    srand(seed);
    for (int i = 0; i < 52; i++) deck[i].suit = i / 13, deck[i].rank = i % 13;
    shuffle(deck, 52);
    for (int i = 0; i < 10; i++) {
        assert(deck[i].suit <= SPADES);
        printf("%c of %-8s%s", "23456789TJQKA"[deck[i].rank], suits[deck[i].suit], i % 5 == 4 ? "|\n" : "\t");
    }
    return 0;
}
