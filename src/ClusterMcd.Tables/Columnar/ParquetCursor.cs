using System.Text;
using ClusterMcd.Tables.Parsing;

namespace ClusterMcd.Tables.Columnar;

/// <summary>
/// Reads a stretch of rows, and unpacks a column of a row group only when a cell of it is wanted. Rows count from 1.
/// </summary>
internal sealed class ParquetCursor(ParquetTable table, long first, long end) : IRowCursor
{
    private readonly Chunk?[] chunks = new Chunk?[table.Names.Length];
    private long next = first;
    private int group = -1;
    private long groupStart;
    private long groupEnd;

    public string Place => $"row {next}";

    public ReadOnlySpan<byte> this[int column] => Encoding.UTF8.GetBytes(TextAt(column));

    private int Row => (int)(next - 1 - groupStart);

    public bool Read()
    {
        if (next == end)
            return false;
        if (next >= groupEnd)
            Array.Clear(chunks);
        while (next >= groupEnd)
        {
            groupStart = groupEnd;
            groupEnd += table.File.GroupRows[++group];
        }

        next++;
        return true;
    }

    public double NumberAt(int column)
    {
        double value = double.NaN;
        if (ChunkOf(column).HoldsNumbers && ChunkOf(column).NumbersAt(Row, new(ref value)) <= 1)
            return value;
        string cell = TextAt(column);
        if (table.Missing.IsMark(cell))
            return double.NaN;
        return Numbers.TryParse(cell, '.', out value)
            ? value
            : throw Error(column, $"{Text.Quote(cell)} is not a number. {DataException.WaysPast(cell)}");
    }

    public bool TryNumbers(int[] columns, Span<double> values)
    {
        bool areOrdinary = true;
        for (int i = 0; i < columns.Length; i++)
        {
            values[i] = NumberAt(columns[i]);
            areOrdinary &= Math.Abs(values[i]) <= Limits.Magnitude;
        }

        return areOrdinary;
    }

    public int VectorAt(int column, Span<double> entries) =>
        ChunkOf(column).HoldsNumbers ? ChunkOf(column).NumbersAt(Row, entries) : Vectors.Parse(this[column], entries);

    public string TextAt(int column) => ChunkOf(column).TextAt(Row).Trim();

    public DataException Error(int column, Message problem) => DataException.AtCell(table, Place, column, problem);

    public void Dispose() { }

    private Chunk ChunkOf(int column) => chunks[column] ??= table.File.Read(group, column);
}
