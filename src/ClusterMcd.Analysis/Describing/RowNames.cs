using ClusterMcd.Analysis.Input;
using ClusterMcd.Tables;

namespace ClusterMcd.Analysis.Describing;

/// <summary>Collects the names of some rows: each one's cell in a column that tells the rows apart, or else its place.</summary>
internal sealed class RowNames(DataDescription data, IReadOnlySet<int> wanted)
{
    private readonly int column = FindNamingColumn(data);
    private readonly Dictionary<int, string> names = [];

    public string this[int row] => names[row];

    /// <summary>Keeps the row's name if it is wanted.</summary>
    public void Take(int row, IRowCursor cells)
    {
        if (wanted.Contains(row))
            names[row] = column >= 0 && cells.TextAt(column) is [_, ..] name ? name : cells.Place;
    }

    /// <summary>Returns the index of the column that names the rows best, or −1. A clustered text is its own name.</summary>
    public static int FindNamingColumn(DataDescription data)
    {
        if (data.IsText)
            return Column.Find([.. data.Choice.Table.Select(each => each.Name)], data.Choice.Features[0].Column);
        return data.UnusedColumns()
            .Where(each => each.Column.Kind is ColumnKind.Text or ColumnKind.RowId or ColumnKind.Date)
            .Where(each => each.Column.Variety.NamesRows)
            .OrderBy(each => Rank(each.Column))
            .Select(each => each.Index)
            .FirstOrDefault(-1);
    }

    /// <summary>Ranks short texts before ids, and those before dates and prose.</summary>
    private static int Rank(Column column) =>
        column.Kind == ColumnKind.Date || column.Variety.IsProse ? 2
        : column.Kind == ColumnKind.RowId ? 1
        : 0;
}
