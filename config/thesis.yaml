# The procurement study as published: integer commitment, one day at a time, and no other study.
name: thesis
studies: [procurement]
commitment: integer
