import csv
import io

from hypothesis import given
from hypothesis import strategies as st

from hullgeom.converters.spreadsheet.write_cells import write_csv

texts = st.text('a ,;"\r\né1')
values = st.none() | st.booleans() | st.integers() | st.floats() | texts


@given(st.lists(st.lists(values, max_size=5), max_size=4))
def test_rows_are_written_as_python_s_own_module_writes_them(rows):
    ours, theirs = io.BytesIO(), io.StringIO(newline="")
    write_csv(ours, rows)
    csv.writer(theirs).writerows(rows)
    assert ours.getvalue().decode() == theirs.getvalue()
