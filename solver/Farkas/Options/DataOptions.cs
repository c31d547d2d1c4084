namespace Farkas.Options;

internal sealed record DataOptions;
