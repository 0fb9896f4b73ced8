# The procurement study as published: whole units, one day at a time, and no other study.
name: thesis
studies: [procurement]
commitment: integer
