using ClusterMcd.Tables;

namespace ClusterMcd.Analysis;

/// <summary>Opens a table in which known columns are wanted: new rows for a model, or centers for a fit.</summary>
public static class ColumnMatching
{
    /// <summary>
    /// Returns the table and its names for the wanted columns. They are matched by name, and by position only in a file
    /// without a header that has just as many numeric columns. An array must be as wide as the one that was fitted, or hold
    /// just the wanted columns: in any other, the same position means something else.
    /// </summary>
    public static (ITable Table, IReadOnlyList<string> Names) Open(
        string path,
        TableFormat format,
        IReadOnlyList<string> wanted,
        int? arrayColumns = null,
        CancellationToken cancellation = default
    )
    {
        // Knowing the names settles a header that is made of numbers.
        if (format.HasHeader is null && wanted.Any(Column.LooksLikeNumber))
            format = format with { HasHeader = true };

        ITable table = ITable.Open(path, format, cancellation);
        if (table.IsArray)
            return (table, MatchArray(table, wanted, arrayColumns));
        if (table.Header is not null || wanted.All(name => Column.Find(table.Names, name) >= 0))
            return (table, wanted);

        string[] numeric = [.. table.Columns.Where(column => column.HoldsNumbers).Select(column => column.Name)];
        if (numeric.Length != wanted.Count)
            return (table, wanted);
        table.Notes.Add($"{table.Name} has no header, so its numeric columns are taken in order as {Text.List(wanted)}.");
        return (table, numeric);
    }

    private static IReadOnlyList<string> MatchArray(ITable array, IReadOnlyList<string> wanted, int? fittedColumns)
    {
        int columns = array.Names.Length;
        if (columns == fittedColumns || (columns == wanted.Count && array.Names.ToHashSet().SetEquals(wanted)))
            return wanted;
        if (columns == wanted.Count)
        {
            array.Notes.Add($"The columns of {array.Name} are taken in order as {Text.List(wanted)}.");
            return array.Names;
        }

        array.Dispose();
        throw new DataException($"{array.Name} has {Text.Count(columns, "column")}, but must have {fittedColumns ?? wanted.Count}.");
    }
}
