"""The half decimal place rule of Koehler, Bollineni and Thiede: does a mass look like a peptide?"""
