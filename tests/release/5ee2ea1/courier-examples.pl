transition([at(t3445), town(depot), town(t2121), town(t3155), town(t331), town(t3445)], send(t3445), [at(t3445), town(depot), town(t2121), town(t3155), town(t331), town(t3445)]).
transition([at(t2484), town(depot), town(t2484), town(t2933), town(t3904), town(t4779)], send(t2484), [at(t2484), town(depot), town(t2484), town(t2933), town(t3904), town(t4779)]).
