from scripts.learn.dutch.writing import main

main()
