"""What each step of a search does, in words that complete a sentence after its name."""

MEANINGS = {
    # The paper's operators (section 5.1.4).
    "ExplainExamples": "writes a new rule for an example that no rule covers",
    "DropRules": "removes a rule",
    "DropLits": "removes a condition",
    "DropRefs": "removes a reference",
    "GeneralizeEquality": "turns an equality into an inequality",
    "ChangeRanges": "compares a function with another value",
    "SplitOnLits": "divides a rule in two by a condition, or in several by a function's values",
    "AddLits": "adds a condition",
    "AddRefs": "adds a reference, which names one more object",
    "RaiseConstants": "puts a variable for a named object",
    "SplitVariables": "divides a rule by the object that a variable stands for",
    # Those that pyndr adds.
    "ReplaceLits": "says a condition in another way, in all the rules that share it",
    "ReplaceRefs": "describes a reference's object in another way, in all the rules that share it",
    "AddChains": "tests an object that the rule had no variable for",
    # Steps that are not LearnRuleSet's.
    "SimplestLiterals": "puts for each literal the simplest that agrees with it",
    "Cautious": "keeps every precondition that always held",
    "Numbers": "puts a count or a formula for the conditions that choose between two outcomes",
    "AllActions": "learns some of the changes from the examples of all actions together",
    "Independent": "divides the rules into parts that act independently",
}
