/*
 * The loops that are too long for Python: products and division of polynomials, and elimination.
 * A polynomial is a sequence of scalars from the lowest degree up. Every loop answers Ctrl-C.
 */

#include "objects.h"

/* From this length of the shorter factor, one product of long integers beats the schoolbook. */
#define SHORTEST_PACKED 48

/* Elements in a row. A failure leaves `limbs` null and an exception set. */
typedef struct {
    Limb *limbs;
    ptrdiff_t length, width;
} Vector;

static Limb *at(Vector vector, ptrdiff_t index)
{
    return vector.limbs + index * vector.width;
}

static Vector zeros(ptrdiff_t length, ptrdiff_t width)
{
    /* One spare element keeps a pointer to the start of an empty run in bounds. */
    Vector vector = {PyMem_Calloc(length + 1, width * sizeof(Limb)), length, width};
    if (!vector.limbs)
        PyErr_NoMemory();
    return vector;
}

static void discard(Vector *vector)
{
    PyMem_Free(vector->limbs);
    vector->limbs = NULL;
}

static Vector read_vector(FieldObject *parent, PyObject *sequence)
{
    PyObject *items = PySequence_Tuple(sequence);
    if (!items)
        return (Vector){0};
    Vector vector = zeros(PyTuple_GET_SIZE(items), parent->field.width);
    for (ptrdiff_t i = 0; vector.limbs && i < vector.length; i++)
        if (!read_scalar(parent, PyTuple_GET_ITEM(items, i), at(vector, i)))
            discard(&vector);
    Py_DECREF(items);
    return vector;
}

static PyObject *write_list(FieldObject *parent, Vector vector, ptrdiff_t start, ptrdiff_t stop)
{
    PyObject *list = PyList_New(stop - start);
    for (ptrdiff_t i = start; list && i < stop; i++) {
        PyObject *scalar = scalar_from_limbs(parent, at(vector, i));
        if (scalar)
            PyList_SET_ITEM(list, i - start, scalar);
        else
            Py_CLEAR(list);
    }
    return list;
}

/* Append a new reference, which may be null. On failure the list is released. */
static void append(PyObject **list, PyObject *item)
{
    if (!item || PyList_Append(*list, item) < 0)
        Py_CLEAR(*list);
    Py_XDECREF(item);
}

static void subtract_dot(const Field *field, Limb *target, const Limb *a, ptrdiff_t a_step, const Limb *b,
                         ptrdiff_t b_step, ptrdiff_t count)
{
    Element sum;
    if (count > 0) {
        field_dot(field, sum, a, a_step, b, b_step, count);
        field_subtract(field, target, target, sum);
    }
}

/* ---- Products ---- */

static bool schoolbook_product(const Field *field, Vector product, Vector a, Vector b)
{
    for (ptrdiff_t k = 0; k < product.length; k++) {
        ptrdiff_t first = Py_MAX(0, k - b.length + 1), last = Py_MIN(k, a.length - 1);
        field_dot(field, at(product, k), at(a, first), 1, at(b, k - first), -1, last - first + 1);
        if (PyErr_CheckSignals())
            return false;
    }
    return true;
}

/* Write one coordinate of each element in a slot of its own. */
static void pack(const Field *field, Vector slots, Vector elements, ptrdiff_t coordinate)
{
    for (ptrdiff_t i = 0; i < elements.length; i++)
        mpn_copyi(at(slots, i), at(elements, i) + coordinate * field->size, field->size);
}

/* Kronecker's substitution: the slots are so wide that no coefficient carries into the next. a is the longer. */
static bool packed_product(const Field *field, Vector product, Vector a, Vector b)
{
    ptrdiff_t slot = 2 * field->size + 1, count = field->degree * field->degree, length = a.length + b.length;
    Vector left = zeros(a.length, slot), right = zeros(b.length, slot), sums = zeros(count * length, slot);
    bool good = left.limbs && right.limbs && sums.limbs;
    for (ptrdiff_t i = 0; good && i < count; i++) {
        pack(field, left, a, i / 2);
        pack(field, right, b, i % 2);
        mpn_mul(at(sums, i * length), left.limbs, a.length * slot, right.limbs, b.length * slot);
        good = PyErr_CheckSignals() == 0;
    }
    for (ptrdiff_t k = 0; good && k < product.length; k++) {
        Limb parts[4][MAX_LIMBS];
        for (ptrdiff_t i = 0; i < count; i++)
            field_reduce(field, parts[i], at(sums, i * length + k));
        if (field->degree == 2)
            field_combine(field, at(product, k), parts);
        else
            field_copy(field, at(product, k), parts[0]);
    }
    discard(&left), discard(&right), discard(&sums);
    return good;
}

PyObject *loop_product(PyObject *self, PyObject *arguments)
{
    FieldObject *parent = (FieldObject *)self;
    PyObject *first, *second, *result = NULL;
    if (!PyArg_ParseTuple(arguments, "OO", &first, &second))
        return NULL;
    Vector a = read_vector(parent, first), b = a.limbs ? read_vector(parent, second) : a, product = {0};
    if (b.limbs)
        product = zeros(a.length && b.length ? a.length + b.length - 1 : 0, a.width);
    if (product.limbs) {
        Vector longer = a.length < b.length ? b : a, shorter = a.length < b.length ? a : b;
        if ((shorter.length < SHORTEST_PACKED ? schoolbook_product : packed_product)(&parent->field, product, longer,
                                                                                     shorter))
            result = write_list(parent, product, 0, product.length);
    }
    discard(&a), discard(&b), discard(&product);
    return result;
}

/* ---- Division ---- */

/* Read a divisor, and replace its leading coefficient by the inverse. */
static Vector read_divisor(FieldObject *parent, PyObject *sequence)
{
    Vector b = read_vector(parent, sequence);
    Limb *lead = b.limbs ? at(b, Py_MAX(b.length - 1, 0)) : NULL; /* an empty vector has a spare zero */
    Element one;
    field_from_long(&parent->field, one, 1);
    if (lead && mpn_cmp(lead, one, b.width) && !invert_or_raise(&parent->field, lead, lead))
        discard(&b);
    return b;
}

/* Divide in place: the remainder is left in the first deg b entries, and the quotient in the others. */
static bool divide(const Field *field, Vector a, Vector b)
{
    ptrdiff_t degree = b.length - 1;
    for (ptrdiff_t k = a.length - 1; k >= 0; k--) {
        /* Entry j >= degree, once it is a coefficient of the quotient, takes a[j] * b[degree - (j - k)] from a[k]. */
        ptrdiff_t first = Py_MAX(k + 1, degree), last = Py_MIN(k + degree, a.length - 1);
        if (first <= last)
            subtract_dot(field, at(a, k), at(a, first), 1, at(b, degree - (first - k)), -1, last - first + 1);
        if (k >= degree)
            field_multiply(field, at(a, k), at(a, k), at(b, degree));
        if (PyErr_CheckSignals())
            return false;
    }
    return true;
}

PyObject *loop_divide(PyObject *self, PyObject *arguments)
{
    FieldObject *parent = (FieldObject *)self;
    PyObject *dividend, *divisor, *result = NULL;
    if (!PyArg_ParseTuple(arguments, "OO", &dividend, &divisor))
        return NULL;
    Vector b = read_divisor(parent, divisor), a = b.limbs ? read_vector(parent, dividend) : b;
    if (a.limbs && divide(&parent->field, a, b)) {
        ptrdiff_t split = Py_MIN(a.length, b.length - 1);
        PyObject *quotient = write_list(parent, a, split, a.length);
        PyObject *remainder = quotient ? write_list(parent, a, 0, split) : NULL;
        result = remainder ? PyTuple_Pack(2, quotient, remainder) : NULL;
        Py_XDECREF(quotient);
        Py_XDECREF(remainder);
    }
    discard(&a), discard(&b);
    return result;
}

/* Return the powers 1, x, x^2, ... modulo x^2 + a[1]*x + a[0], as pairs. */
static Vector powers_of_x(const Field *field, Vector a, ptrdiff_t count)
{
    Vector powers = zeros(2 * count + 2, a.width);
    if (powers.limbs)
        field_from_long(field, at(powers, 0), 1);
    for (ptrdiff_t i = 0; powers.limbs && i < 2 * count - 2; i += 2) {
        Element top;
        field_negate(field, top, at(powers, i + 1));
        field_multiply(field, at(powers, i + 2), top, at(a, 0));
        field_multiply(field, top, top, at(a, 1));
        field_add(field, at(powers, i + 3), at(powers, i), top);
    }
    return powers;
}

PyObject *loop_remainders(PyObject *self, PyObject *arguments)
{
    FieldObject *parent = (FieldObject *)self;
    PyObject *polynomials, *quadratic;
    if (!PyArg_ParseTuple(arguments, "O!O", &PyTuple_Type, &polynomials, &quadratic))
        return NULL;
    Vector a = read_vector(parent, quadratic), powers = {0}, pair = {0};
    if (a.limbs && a.length < 2)
        PyErr_SetString(PyExc_ValueError, "the quadratic needs two coefficients");
    else if (a.limbs)
        pair = zeros(2, a.width);
    ptrdiff_t longest = 0;
    for (ptrdiff_t i = 0; pair.limbs && i < PyTuple_GET_SIZE(polynomials); i++)
        if (PyTuple_CheckExact(PyTuple_GET_ITEM(polynomials, i)))
            longest = Py_MAX(longest, PyTuple_GET_SIZE(PyTuple_GET_ITEM(polynomials, i)));
        else {
            PyErr_SetString(PyExc_TypeError, "each polynomial must be a tuple");
            discard(&pair);
        }
    if (pair.limbs)
        powers = powers_of_x(&parent->field, a, longest);
    PyObject *result = powers.limbs ? PyList_New(0) : NULL;
    for (ptrdiff_t i = 0; result && i < PyTuple_GET_SIZE(polynomials); i++) {
        Vector p = read_vector(parent, PyTuple_GET_ITEM(polynomials, i));
        for (ptrdiff_t j = 0; p.limbs && j < 2; j++)
            field_dot(&parent->field, at(pair, j), p.limbs, 1, at(powers, j), 2, p.length);
        append(&result, p.limbs && !PyErr_CheckSignals() ? write_list(parent, pair, 0, 2) : NULL);
        discard(&p);
    }
    discard(&a), discard(&powers), discard(&pair);
    return result;
}

/* ---- Elimination ---- */

/* Rows that start with a 1, in a pivot column where all later rows have a 0. */
typedef struct {
    Vector entries;
    ptrdiff_t rank, columns, *pivots;
    bool *is_pivot;
} Echelon;

/* Add a row, which is destroyed. Each of its entries is reduced by one sum of products, as in Crout's method. */
static bool insert_row(const Field *field, Echelon *echelon, Vector row, Vector multipliers)
{
    ptrdiff_t columns = echelon->columns, rank = echelon->rank, pivot = -1;
    for (ptrdiff_t k = 0; k < rank; k++) {
        ptrdiff_t column = echelon->pivots[k];
        field_copy(field, at(multipliers, k), at(row, column));
        subtract_dot(field, at(multipliers, k), multipliers.limbs, 1, at(echelon->entries, column), columns, k);
    }
    Element inverse;
    for (ptrdiff_t column = 0; column < columns; column++) {
        if (echelon->is_pivot[column])
            continue;
        subtract_dot(field, at(row, column), multipliers.limbs, 1, at(echelon->entries, column), columns, rank);
        if (pivot < 0 && !field_is_zero(field, at(row, column))) {
            if (!invert_or_raise(field, inverse, at(row, column)))
                return false;
            pivot = column;
        }
        if (pivot >= 0)
            field_multiply(field, at(echelon->entries, rank * columns + column), at(row, column), inverse);
    }
    if (pivot >= 0) {
        echelon->pivots[echelon->rank++] = pivot;
        echelon->is_pivot[pivot] = true;
    }
    return PyErr_CheckSignals() == 0;
}

/* Return the solution that is 1 in one free column and 0 in the others. */
static PyObject *solution(FieldObject *parent, const Echelon *echelon, ptrdiff_t free_column, Vector vector)
{
    const Field *field = &parent->field;
    ptrdiff_t columns = echelon->columns;
    memset(vector.limbs, 0, columns * vector.width * sizeof(Limb));
    field_from_long(field, at(vector, free_column), 1);
    for (ptrdiff_t k = echelon->rank - 1; k >= 0; k--) {
        ptrdiff_t next = echelon->pivots[k] + 1;
        subtract_dot(field, at(vector, next - 1), at(echelon->entries, k * columns + next), 1, at(vector, next), 1,
                     columns - next);
    }
    return PyErr_CheckSignals() ? NULL : write_list(parent, vector, 0, columns);
}

static bool insert_rows(FieldObject *parent, Echelon *echelon, PyObject *rows, Vector scratch)
{
    bool good = true;
    for (ptrdiff_t i = 0; good && i < PyTuple_GET_SIZE(rows); i++) {
        Vector row = read_vector(parent, PyTuple_GET_ITEM(rows, i));
        if (row.limbs && row.length != echelon->columns) {
            PyErr_Format(PyExc_ValueError, "a row has %zd entries, not %zd", row.length, echelon->columns);
            discard(&row);
        }
        good = row.limbs && insert_row(&parent->field, echelon, row, scratch);
        discard(&row);
    }
    return good;
}

PyObject *loop_null_space(PyObject *self, PyObject *arguments)
{
    FieldObject *parent = (FieldObject *)self;
    PyObject *sequence, *basis = NULL;
    int columns;
    if (!PyArg_ParseTuple(arguments, "Oi", &sequence, &columns))
        return NULL;
    if (columns < 0)
        return PyErr_Format(PyExc_ValueError, "a matrix cannot have %d columns", columns);
    PyObject *rows = PySequence_Tuple(sequence);
    if (!rows)
        return NULL;
    Vector scratch = zeros(columns, parent->field.width);
    Echelon echelon = {
        .entries = zeros(Py_MIN(PyTuple_GET_SIZE(rows), columns) * columns, parent->field.width),
        .columns = columns,
        .pivots = PyMem_Calloc(columns, sizeof(ptrdiff_t)),
        .is_pivot = PyMem_Calloc(columns, sizeof(bool)),
    };
    if (!scratch.limbs || !echelon.entries.limbs || !echelon.pivots || !echelon.is_pivot)
        PyErr_NoMemory();
    else if (insert_rows(parent, &echelon, rows, scratch))
        basis = PyList_New(0);
    for (ptrdiff_t column = 0; basis && column < columns; column++)
        if (!echelon.is_pivot[column])
            append(&basis, solution(parent, &echelon, column, scratch));
    discard(&scratch), discard(&echelon.entries);
    PyMem_Free(echelon.pivots), PyMem_Free(echelon.is_pivot);
    Py_DECREF(rows);
    return basis;
}
