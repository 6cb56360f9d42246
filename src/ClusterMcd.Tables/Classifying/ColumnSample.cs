using ClusterMcd.Tables.Parsing;

namespace ClusterMcd.Tables.Classifying;

/// <summary>A column's first values that are not missing.</summary>
internal sealed class ColumnSample(Spelling spelling)
{
    public const int Rows = 1000;

    /// <summary>A column that starts empty is followed down the file until it has this many.</summary>
    private const int LeastLateValues = 20;

    public List<string> Values { get; } = [];

    /// <summary>How many of the values are numbers.</summary>
    public int Numbers { get; private set; }

    /// <summary>How many cells were missing, also as levels of a category.</summary>
    public int Missing { get; private set; }

    /// <summary>Reads on for the columns that have no value yet.</summary>
    public static void Complete(IEnumerable<(int Column, ColumnSample Sample)> columns, ITable table)
    {
        List<(int Column, ColumnSample Sample)> unseen = [.. columns.Where(each => each.Sample.Values.Count == 0)];
        if (unseen.Count == 0)
            return;
        using IRowCursor reader = table.ReadRows();
        while (unseen.Count > 0 && reader.Read())
        {
            foreach ((int column, ColumnSample sample) in unseen)
            {
                if (!reader[column].IsEmpty)
                    sample.Add(reader.TextAt(column));
            }

            unseen.RemoveAll(each => each.Sample.Values.Count >= LeastLateValues);
        }
    }

    public void Add(string cell) => Add(cell, spelling.KindOf(cell));

    public void Add(string cell, CellKind kind)
    {
        if (kind == CellKind.Missing || (spelling.Missing.HasCodes && spelling.Missing.Contains(spelling.Bare(cell))))
        {
            Missing += spelling.Missing.IsMissingLevel(cell) ? 1 : 0;
            return;
        }

        Values.Add(spelling.Bare(cell));
        Numbers += kind == CellKind.Number ? 1 : 0;
    }
}
