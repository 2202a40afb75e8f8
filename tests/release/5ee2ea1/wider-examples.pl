transition([asleep(p3155), at(p2121, q3980), at(p3155, q3317), at(p331, q3317), at(p3445, q3317), ticket(p3445)], sail(q4188), [asleep(p3155), at(p2121, q3980), at(p3155, q3317), at(p331, q3317), at(p3445, q3317), ticket(p3445)]).
transition([asleep(p604), at(p2540, q824), at(p2704, q4585), at(p604, q824), at(p809, q824), ticket(p2704), ticket(p809)], sail(q3867), [asleep(p604), at(p2540, q824), at(p2704, q3867), at(p604, q824), at(p809, q3867), ticket(p2704), ticket(p809)]).
transition([banned(p2121), member(p3155, c4188)], draw(c4188), [banned(p2121), member(p3155, c4188), won(p3155)]).
transition([banned(p2052), member(p4930, c1203), member(p776, c1203)], draw(c1203), [banned(p2052), member(p4930, c1203), member(p776, c1203)]).
transition([candle(c2121), candle(c3155), candle(c331), candle(c3445), lit(c3445), sheltered(c2121), sheltered(c3445)], blow, [candle(c2121), candle(c3155), candle(c331), candle(c3445), lit(c3445), sheltered(c2121), sheltered(c3445)]).
transition([candle(c1144), candle(c2052), candle(c4362), candle(c776), lit(c4362), sheltered(c4362)], blow, [candle(c1144), candle(c2052), candle(c4362), candle(c776), lit(c4362), sheltered(c4362)]).
transition([rain], drive, [lost, rain]).
transition([night], drive, [lost, night]).
transition([cash(b3155) = 2, last = 0, price(i3445) = 9, sold = 3], buy(b3155, i3445), [cash(b3155) = 2, last = 0, price(i3445) = 9, sold = 3]).
transition([cash(b2484) = 22, last = 0, price(i3904) = 19, sold = 1], buy(b2484, i3904), [cash(b2484) = 3, last = 19, price(i3904) = 19, sold = 2]).
transition([heat = 268.88], bake, [done, heat = 268.88]).
transition([heat = 184.11], bake, [done, heat = 184.11]).
transition([boarding(p331, a4188), person(p2121), person(p3155), person(p331), person(p3445)], fly(a4188), [boarding(p331, a4188), person(p2121), person(p3155), person(p331), person(p3445)]).
transition([boarding(p1144, a4930), person(p1144), person(p2052), person(p2308), person(p776)], fly(a4362), [boarding(p1144, a4930), flown(a4362), person(p1144), person(p2052), person(p2308), person(p776)]).
