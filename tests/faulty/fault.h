/* Build with -DFAULTY=0 to mend every kernel of a table. All must then pass, which shows that the
 * named fault is the only one. */
#ifndef PIXORACLE_TESTS_FAULTY_FAULT_H_
#define PIXORACLE_TESTS_FAULTY_FAULT_H_

#ifndef FAULTY
#define FAULTY 1
#endif

#endif /* PIXORACLE_TESTS_FAULTY_FAULT_H_ */
