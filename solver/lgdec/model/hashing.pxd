# A hash of one number, such that sums of hashes tell multisets apart.

cdef inline unsigned long long scrambled(unsigned long long number) noexcept:
    number = (number + 1) * 0x2545F4914F6CDD1DULL
    return (number ^ (number >> 29)) * 0x1D8E4E27C47D124FULL
