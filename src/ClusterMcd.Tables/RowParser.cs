namespace ClusterMcd.Tables;

public enum MissingPolicy
{
    Skip,
    Impute,
    Error,
}

/// <summary>Turns a row's chosen cells into numbers, under the policy for missing ones. Fitting and predicting share it.</summary>
/// <param name="Columns">Indexes into the table.</param>
/// <param name="Weight">The index of the weight column, or −1.</param>
/// <param name="Missing">What a missing cell means.</param>
public sealed record RowParser(int[] Columns, int Weight, MissingPolicy Missing)
{
    /// <summary>How many cells of each column were missing so far, and then how many weights.</summary>
    public long[] MissingCells { get; } = new long[Columns.Length + 1];

    public static RowParser For(
        ITable table,
        IReadOnlyList<string> columns,
        string? weight,
        MissingPolicy missing,
        string wantedBy
    )
    {
        var exact = table.Names.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int Find(string name) =>
            exact.TryGetValue(name, out int index) ? index : ColumnChoice.Require(table.Name, table.Names, name, wantedBy);
        return new([.. columns.Select(Find)], weight is null ? -1 : Find(weight), missing);
    }

    /// <summary>Returns false for a row to skip. Cells to impute are left as NaN. A weight is never imputed.</summary>
    public bool TryParse(IRowCursor reader, Span<double> values, out double weight)
    {
        bool complete = reader.TryNumbers(Columns, values);
        for (int i = 0; i < Columns.Length && !complete; i++)
        {
            if (double.IsNaN(values[i]))
                CountMissing(reader, i, Columns[i]);
        }

        weight = Weight < 0 ? 1 : reader.NumberAt(Weight);
        if (double.IsNaN(weight))
            return CountMissing(reader, Columns.Length, Weight);
        if (weight is < 0 or > Limits.Weight)
            throw reader.Error(
                Weight,
                $"the weight {Text.Quote(reader.TextAt(Weight))} is {(weight < 0 ? "negative" : "above the limit of 1e50")}."
            );
        return complete || Missing == MissingPolicy.Impute;
    }

    /// <summary>Reads the table again, and calls back at each row that is used, with its index among those.</summary>
    public void ForEachUsedRow(ITable table, Action<int, IRowCursor> visit)
    {
        var own = new RowParser(Columns, Weight, Missing);
        using IRowCursor reader = table.ReadRows();
        double[] scratch = new double[Columns.Length];
        int row = 0;
        while (reader.Read())
        {
            if (own.TryParse(reader, scratch, out _))
                visit(row++, reader);
        }
    }

    private bool CountMissing(IRowCursor reader, int index, int column)
    {
        MissingCells[index]++;
        return Missing == MissingPolicy.Error
            ? throw reader.Error(column, "the value is missing. Fill it in, or choose --missing skip or --missing impute.")
            : false;
    }
}
