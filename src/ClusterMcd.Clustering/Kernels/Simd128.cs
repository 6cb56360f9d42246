using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector128<float>;

namespace ClusterMcd.Clustering.Kernels;

internal readonly unsafe struct Simd128 : ISimd<Floats>
{
    public static int Lanes => Floats.Count;
    public static Floats Indices => Floats.Indices;

    public static Floats Fill(float value) => Vector128.Create(value);

    public static Floats Load(float* source) => Vector128.Load(source);

    public static void Store(Floats value, float* target) => value.Store(target);

    public static void StoreAsIntegers(Floats value, int* target) => Vector128.ConvertToInt32Native(value).Store(target);

    public static Floats Add(Floats left, Floats right) => left + right;

    public static Floats Subtract(Floats left, Floats right) => left - right;

    public static Floats MultiplyAdd(Floats left, Floats right, Floats addend) =>
        Vector128.MultiplyAddEstimate(left, right, addend);

    public static Floats Abs(Floats value) => Vector128.Abs(value);

    public static Floats Sqrt(Floats value) => Vector128.Sqrt(value);

    public static Floats Min(Floats left, Floats right) => Vector128.MinNative(left, right);

    public static Floats Max(Floats left, Floats right) => Vector128.MaxNative(left, right);

    public static Floats IfLess(Floats left, Floats right, Floats then, Floats otherwise) =>
        Vector128.ConditionalSelect(Vector128.LessThan(left, right), then, otherwise);

    public static uint EqualBits(Floats left, Floats right) => (uint)Vector128.Equals(left, right).ExtractMostSignificantBits();

    public static float Sum(Floats value) => Vector128.Sum(value);
}
