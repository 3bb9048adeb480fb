from pathlib import Path

from helpers import header_of, load, save


def test_half_a_point_of_data_past_the_grid_is_refused(cli):
    Path("nuslist").write_text("0\n1\n3\n7\n")
    cli("nusSimulate -format fid -xT 8 -sample nuslist -out compact")
    cli("nusExpand -in compact -sample nuslist -out expanded")
    cli("nmrPipe -in expanded -fn FT -out whole")
    header = header_of("whole")
    save("odd", header.with_axis(1, header.axes[1].but(length=17)), load("whole")[[*range(16), 0]])
    cli("nusIST -in odd -sample nuslist -out out", fails="odd number of rows")
