using System.Globalization;
using System.Runtime.CompilerServices;
using ClusterMcd.Tables.Parsing;
using Parquet;
using Parquet.Schema;

namespace ClusterMcd.Tables.Columnar;

/// <summary>
/// One column of one row group. Parquet stores a slot for each cell, or for each entry of its list, but a value only where the
/// slot's definition level says that it is not null.
/// </summary>
internal abstract class Chunk(DataField leaf, int slots)
{
    private static readonly Type[] Small =
        [typeof(float), typeof(Half), typeof(sbyte), typeof(byte), typeof(short), typeof(ushort)];
    private static readonly Type[] Large =
        [typeof(double), typeof(decimal), typeof(int), typeof(uint), typeof(long), typeof(ulong)];

    /// <summary>Each row's first slot, and then the number of all. Null without lists, where they are the rows.</summary>
    private int[]? firstSlots;

    /// <summary>Each row's first value, and then the number of all. Null without nulls, where they are the slots.</summary>
    private int[]? firstValues;

    public int Rows => firstSlots?.Length - 1 ?? slots;

    public bool HoldsNumbers { get; } = IsNumeric(leaf);

    protected DataField Field => leaf;

    protected int[]? Definitions { get; } = leaf.MaxDefinitionLevel > 0 ? new int[slots] : null;

    protected int[]? Repetitions { get; } = leaf.MaxRepetitionLevel > 0 ? new int[slots] : null;

    protected int ValueCount => FirstValue(Rows);

    public static bool FitsFloat(DataField column) => Small.Contains(column.ClrType);

    public static bool IsNumeric(DataField column) =>
        column is not TimeDataField && (FitsFloat(column) || Large.Contains(column.ClrType));

    public void Fill(ParquetRowGroupReader group)
    {
        ReadFrom(group);
        if (Repetitions is not null)
        {
            firstSlots = new int[Repetitions.AsSpan().Count(0) + 1];
            for (int row = 1; row < Rows; row++)
                firstSlots[row] = Array.IndexOf(Repetitions, 0, firstSlots[row - 1] + 1);
            firstSlots[^1] = slots;
        }

        if (Definitions is null || !Definitions.ContainsAnyExcept(leaf.MaxDefinitionLevel))
            return;
        firstValues = new int[Rows + 1];
        for (int row = 0; row < Rows; row++)
            firstValues[row + 1] =
                firstValues[row] + Definitions.AsSpan(FirstSlot(row)..FirstSlot(row + 1)).Count(leaf.MaxDefinitionLevel);
    }

    /// <summary>
    /// Writes as many of a row's numbers as fit, with NaN for a null. Returns the number of all, or 0 if all are null.
    /// </summary>
    public int NumbersAt(int row, Span<double> numbers)
    {
        int first = FirstSlot(row);
        int length = FirstSlot(row + 1) - first;
        int value = FirstValue(row);
        int present = FirstValue(row + 1) - value;
        numbers = numbers[..Math.Min(length, numbers.Length)];
        if (present == length)
        {
            Widen(value, numbers);
            return length;
        }

        numbers.Fill(double.NaN);
        for (int slot = 0; slot < numbers.Length; slot++)
        {
            if (IsPresent(first + slot))
                Widen(value++, numbers.Slice(slot, 1));
        }

        return present == 0 ? 0 : length;
    }

    public string TextAt(int row)
    {
        int value = FirstValue(row);
        if (value == FirstValue(row + 1))
            return "";
        if (Repetitions is null)
            return Format(value);
        IEnumerable<int> entries = Enumerable.Range(FirstSlot(row), FirstSlot(row + 1) - FirstSlot(row));
        return $"[{string.Join(", ", entries.Select(slot => IsPresent(slot) ? Format(value++) : "null"))}]";
    }

    public abstract void CopyTo(ParquetRowGroupWriter group);

    protected abstract void ReadFrom(ParquetRowGroupReader group);

    protected abstract void Widen(int first, Span<double> numbers);

    protected abstract string Format(int value);

    private int FirstSlot(int row) => firstSlots?[row] ?? row;

    private int FirstValue(int row) => firstValues?[row] ?? FirstSlot(row);

    private bool IsPresent(int slot) => Definitions is null || Definitions[slot] == leaf.MaxDefinitionLevel;
}

internal sealed class Chunk<T>(DataField column, int slots) : Chunk(column, slots)
    where T : struct
{
    private readonly T[] values = new T[slots];

    public override void CopyTo(ParquetRowGroupWriter group) =>
        group
            .WriteAllPartsAsync<T>(Field, values.AsMemory(0, ValueCount), Levels(Definitions), Levels(Repetitions), default)
            .GetAwaiter()
            .GetResult();

    protected override void ReadFrom(ParquetRowGroupReader group) =>
        group.ReadRawAsync<T>(Field, values, Levels(Definitions), Levels(Repetitions)).AsTask().GetAwaiter().GetResult();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Widen(int first, Span<double> numbers)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            numbers[i] = values[first + i] switch
            {
                float number => number,
                double number => number,
                long number => number,
                int number => number,
                Half number => (double)number,
                var other => Convert.ToDouble(other, CultureInfo.InvariantCulture),
            };
        }
    }

    protected override string Format(int value) =>
        values[value] switch
        {
            ReadOnlyMemory<char> text => text.ToString(),
            ReadOnlyMemory<byte> bytes => System.Text.Unicode.Utf8.IsValid(bytes.Span)
                ? Text.Decode(bytes.Span)
                : Convert.ToBase64String(bytes.Span),
            DateTime moment => Moments.Format(moment),
            bool truth => truth ? "true" : "false",
            var count when Field is TimeDataField time => Moments.Format(
                TimeOf(Convert.ToInt64(count, CultureInfo.InvariantCulture), time)
            ),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    private static TimeSpan TimeOf(long count, TimeDataField time) =>
        time.Precision switch
        {
            TimeUnitPrecision.Millis => new(count * TimeSpan.TicksPerMillisecond),
            TimeUnitPrecision.Micros => new(count * TimeSpan.TicksPerMicrosecond),
            _ => new(count / TimeSpan.NanosecondsPerTick),
        };

    private static Memory<int>? Levels(int[]? levels) => levels is null ? default(Memory<int>?) : levels;
}
