namespace ClusterMcd.Tests;

/// <summary>A test that needs Linux and a program on the PATH. It is skipped without them, except in CI, which installs them.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class NeedsProgramAttribute : FactAttribute
{
    public NeedsProgramAttribute(string program)
    {
        Program = program;
        Skip = SkipWithout(program);
    }

    public string Program { get; }

    internal static string? SkipWithout(string program)
    {
        bool present =
            OperatingSystem.IsLinux()
            && Environment.GetEnvironmentVariable("PATH")!.Split(':').Any(folder => File.Exists(Path.Join(folder, program)));
        return present || Environment.GetEnvironmentVariable("CI") is not null ? null : $"It needs Linux and {program}.";
    }
}

/// <summary>The same for a theory.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class TheoryNeedsProgramAttribute : TheoryAttribute
{
    public TheoryNeedsProgramAttribute(string program)
    {
        Program = program;
        Skip = NeedsProgramAttribute.SkipWithout(program);
    }

    public string Program { get; }
}
