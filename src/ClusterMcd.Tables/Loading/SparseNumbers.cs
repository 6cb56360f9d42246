using System.Runtime.InteropServices;
using ClusterMcd.Tables.Preparing;

namespace ClusterMcd.Tables.Loading;

/// <summary>Rows that are mostly zeros, as the columns and values of the others. It grows a row at a time.</summary>
public sealed class SparseNumbers
{
    public List<int> Starts { get; } = [0];

    public List<int> Columns { get; } = [];

    public List<double> Values { get; } = [];

    /// <summary>The values of the row that is not yet ended.</summary>
    public Span<double> Open => CollectionsMarshal.AsSpan(Values)[Starts[^1]..];

    /// <summary>Adds a number to the open row. The columns may come in any order, but each only once.</summary>
    internal void Add(int column, double value)
    {
        Columns.Add(column);
        Values.Add(value);
    }

    public void EndRow()
    {
        CollectionsMarshal.AsSpan(Columns)[Starts[^1]..].Sort(Open);
        Starts.Add(Values.Count);
    }

    public void DropRow()
    {
        CollectionsMarshal.SetCount(Columns, Starts[^1]);
        CollectionsMarshal.SetCount(Values, Starts[^1]);
    }

    /// <summary>Returns the same numbers with a row for each of so many columns.</summary>
    internal SparseNumbers Transposed(int columns)
    {
        int[] next = new int[columns + 1];
        foreach (int column in Columns)
            next[column + 1]++;
        var transposed = new SparseNumbers();
        for (int column = 0; column < columns; column++)
        {
            next[column + 1] += next[column];
            transposed.Starts.Add(next[column + 1]);
        }

        CollectionsMarshal.SetCount(transposed.Columns, Values.Count);
        CollectionsMarshal.SetCount(transposed.Values, Values.Count);
        for (int row = 0; row + 1 < Starts.Count; row++)
        {
            for (int entry = Starts[row]; entry < Starts[row + 1]; entry++)
            {
                int place = next[Columns[entry]]++;
                transposed.Columns[place] = row;
                transposed.Values[place] = Values[entry];
            }
        }

        return transposed;
    }

    internal ColumnStatistics[] Statistics(int columns, double[]? weights)
    {
        var found = new ColumnStatistics[columns];
        double total = 0;
        for (int row = 0; row + 1 < Starts.Count; row++)
        {
            double weight = weights?[row] ?? 1;
            total += weight;
            for (int entry = Starts[row]; entry < Starts[row + 1]; entry++)
                found[Columns[entry]] = found[Columns[entry]].Merge(ColumnStatistics.OfOne(Values[entry], weight));
        }

        return Array.ConvertAll(found, column => column.Merge(new(Math.Max(0, total - column.Weight), 0, 0, 0, 0)));
    }
}

/// <summary>Adds the nonzero numbers of the cursor's row. Returns false if it has nothing to be clustered by.</summary>
internal delegate bool SparseReading(IRowCursor row, SparseNumbers numbers);
